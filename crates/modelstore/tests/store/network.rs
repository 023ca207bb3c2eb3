//! PostgreSQL behind a network that fails without a word, played by a relay on loopback.

use std::{
    io::{Read, Write},
    net::{TcpListener, TcpStream},
    sync::{Arc, Mutex},
    thread,
    time::Duration,
};

use modelstore::{NewVersion, Store};

use crate::place::{Place, assert_fails, load_number, number};

const SILENT: &str = "has not answered for 2 s";

#[derive(Default)]
struct Faults {
    /// Connections numbered below this carry nothing more, not even their closing.
    dead_below: usize,
    accepted: usize,
    /// The connection that sends this dies before the server gets it.
    die_at: Option<&'static [u8]>,
    delay: Duration,
    /// Keeps the server from seeing a dead connection close.
    kept: Vec<TcpStream>,
}

struct Relay {
    url: String,
    faults: Arc<Mutex<Faults>>,
}

impl Relay {
    fn to(place: &Place) -> Self {
        let server = place.location.split(['@', '/']).nth(3).unwrap().to_owned();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = place
            .location
            .replacen(&server, &listener.local_addr().unwrap().to_string(), 1);
        let faults = Arc::<Mutex<Faults>>::default();
        let shared = Arc::clone(&faults);
        thread::spawn(move || {
            for (number, near) in listener.incoming().flatten().enumerate() {
                shared.lock().unwrap().accepted = number + 1;
                let far = TcpStream::connect(&server).unwrap();
                for ends in [[&near, &far], [&far, &near]] {
                    let ([from, to], faults) = (
                        ends.map(|end| end.try_clone().unwrap()),
                        Arc::clone(&shared),
                    );
                    thread::spawn(move || carry(number, from, to, &faults));
                }
            }
        });
        let url = format!("{url}&sslmode=disable&connect_timeout=2&silence_timeout=2");
        Self { url, faults }
    }

    fn set(&self, change: impl FnOnce(&mut Faults)) {
        change(&mut self.faults.lock().unwrap());
    }
}

fn carry(number: usize, mut from: TcpStream, mut to: TcpStream, faults: &Mutex<Faults>) {
    to.set_nodelay(true).unwrap();
    let mut buffer = [0; 16_384];
    while let Ok(length @ 1..) = from.read(&mut buffer) {
        let bytes = &buffer[..length];
        let mut faults = faults.lock().unwrap();
        let is_fatal = |word: &mut &[u8]| bytes.windows(word.len()).any(|part| part == *word);
        if faults.die_at.take_if(is_fatal).is_some() {
            faults.dead_below = number + 1;
        }
        if number < faults.dead_below {
            return faults.kept.extend([from, to]);
        }
        let delay = faults.delay * u32::from(length > 4096);
        drop(faults);
        thread::sleep(delay);
        if to.write_all(bytes).is_err() {
            return;
        }
    }
}

#[test]
fn a_server_that_accepts_and_says_nothing_is_given_up() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    assert_fails(
        Store::open(format!("postgres://me@{address}/m?connect_timeout=2")),
        SILENT,
    );
    assert_fails(
        Store::open(format!("postgres://me@{address}/m?silence_timeout=0")),
        "1 to 86400",
    );
}

#[test]
fn a_connection_dropped_in_silence_is_replaced() {
    let Some(place) = Place::postgres() else {
        return;
    };
    let relay = Relay::to(&place);
    let store = Store::open(&relay.url).unwrap();
    relay.set(|faults| faults.dead_below = 1);
    store.save("pump", &number(1)).unwrap();
    relay.set(|faults| faults.dead_below = 2);
    assert_eq!(load_number(&store.clone(), "pump"), 1);
}

#[test]
fn clones_share_one_wait_for_a_silent_server() {
    let Some(place) = Place::postgres() else {
        return;
    };
    let relay = Relay::to(&place);
    let store = Store::open(&relay.url).unwrap();
    relay.set(|faults| faults.dead_below = usize::MAX);
    thread::scope(|scope| {
        for clone in vec![store.clone(); 6] {
            scope.spawn(move || assert_fails(clone.save("pump", &number(1)), SILENT));
        }
    });
    relay.set(|faults| {
        assert_eq!(faults.accepted, 2);
        faults.dead_below = 2;
    });
    thread::sleep(Duration::from_secs(1));
    store.save("pump", &number(1)).unwrap();
}

#[test]
fn a_writer_that_vanishes_loses_its_lock_and_its_write() {
    let Some(place) = Place::postgres() else {
        return;
    };
    let relay = Relay::to(&place);
    let (vanishing, other) = (Store::open(&relay.url).unwrap(), place.open());
    // A name of its own, since the locks are shared by all the schemas of a database.
    relay.set(|faults| faults.die_at = Some(b"COMMIT\0"));
    assert_fails(vanishing.save("unplugged", &number(1)), SILENT);
    let saved = other.save("unplugged", &number(2)).unwrap();
    assert_eq!(saved.reference().to_string(), "unplugged@1");
    assert_eq!(load_number(&vanishing, "unplugged"), 2);
}

#[test]
fn a_slow_answer_and_a_wait_for_the_lock_are_not_silence() {
    let Some(place) = Place::postgres() else {
        return;
    };
    let relay = Relay::to(&place);
    let store = Store::open(&relay.url).unwrap();
    let [a, b, c, ..] = *blake3::hash(b"slow").as_bytes();
    let lock = format!("1161908813, {}", i32::from_be_bytes([0, a, b, c]));
    thread::scope(|scope| {
        scope.spawn(|| {
            place.sql(&format!(
                "SELECT pg_advisory_xact_lock({lock}), pg_sleep(4)"
            ))
        });
        thread::sleep(Duration::from_millis(500));
        store
            .save("slow", &NewVersion::bytes("raw", vec![7; 500_000]))
            .unwrap();
    });
    relay.set(|faults| faults.delay = Duration::from_millis(100));
    assert_eq!(store.load_bytes("slow").unwrap().0.len(), 500_000);
}
