//! One suite for both backends. The PostgreSQL half needs the feature `postgres` and the
//! variables that `.ci/postgres start` prints.

/// Runs each `fn(&Place)` named as `sqlite::NAME` and as `postgres::NAME`.
macro_rules! on_both_backends {
    ($($test:ident),* $(,)?) => {
        mod sqlite {
            $(#[test]
            fn $test() {
                super::$test(&crate::place::Place::folder());
            })*
        }

        #[cfg(feature = "postgres")]
        mod postgres {
            $(#[test]
            fn $test() {
                if let Some(place) = crate::place::Place::postgres() {
                    super::$test(&place);
                }
            })*
        }
    };
}

mod damage;
mod export;
mod format;
mod handler;
#[cfg(feature = "postgres")]
mod libpq;
mod live;
mod metrics;
mod models;
#[cfg(feature = "postgres")]
mod network;
mod opening;
mod place;
#[cfg(unix)]
mod processes;
mod search;
#[cfg(feature = "postgres")]
mod server;
mod updates;
mod versions;
