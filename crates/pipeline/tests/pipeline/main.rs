mod classifier;
mod detector;
mod features;
mod folds;
mod online;
mod sounds;
mod stream;
