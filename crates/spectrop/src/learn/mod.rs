//! Projections learned from data.
