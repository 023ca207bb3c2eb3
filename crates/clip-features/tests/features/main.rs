mod extractor;
mod layout;
mod pinned;
