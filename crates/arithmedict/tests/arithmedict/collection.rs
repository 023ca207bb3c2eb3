use arithmedict::{ArithmeDict, arithmedict};
use proptest::prelude::*;

use crate::{Dict, dict, seeded};

#[test]
fn equality_ignores_order() {
    assert_eq!(dict("ab", [1, 2]), dict("ba", [2, 1]));
    assert_ne!(dict("ab", [1, 2]), dict("ab", [1, 3]));
    assert_ne!(dict("ab", [1, 0]), dict("a", [1]));
}

#[test]
fn owned_keys_are_found_by_their_borrowed_form() {
    let numbers = ArithmeDict::from_iter((0..100).map(|n| (n.to_string(), n)));
    std::thread::scope(|scope| {
        scope.spawn(|| assert_eq!((numbers["42"], numbers.get("x")), (42, None)));
    });
    assert_eq!(
        format!("{:.1}", arithmedict! { "key" => 0.26 }),
        "{key: 0.3}"
    );
}

#[test]
fn serde_keeps_the_order_and_refuses_repeats() {
    let text = r#"{"b":1,"a":2}"#;
    let loaded: Dict = serde_json::from_str(text).unwrap();
    assert_eq!(serde_json::to_string(&loaded).unwrap(), text);
    let error = serde_json::from_str::<Dict>(r#"{"a":1,"a":2}"#).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("entry 1 repeats the key of entry 0")
    );
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn it_behaves_as_a_list_of_pairs(steps in prop::collection::vec((0..20, 0..24_u8, 0..9_i64), 0..100)) {
        let (mut map, mut list) = (ArithmeDict::<u8, i64>::new(), Vec::<(u8, i64)>::new());
        for (step, key, value) in steps {
            let position = list.iter().position(|pair| pair.0 == key);
            match step {
                0 => {
                    map.retain(|_, &mut other| other != value);
                    list.retain(|pair| pair.1 != value);
                }
                1 => {
                    map.sort_by(|a, b| a.1.cmp(b.1));
                    list.sort_by_key(|pair| pair.1);
                }
                2 => map = &map * 1,
                3..8 => prop_assert_eq!(map.remove(&key), position.map(|at| list.remove(at).1)),
                _ => {
                    if step % 2 == 0 {
                        prop_assert_eq!(map.insert(key, value), position.map(|at| list[at].1));
                    } else {
                        map.entry(key).and_modify(|old| *old = value).or_insert(value);
                    }
                    match position {
                        Some(at) => list[at].1 = value,
                        None => list.push((key, value)),
                    }
                }
            }
            for key in 0..24 {
                prop_assert_eq!(map.get(&key), list.iter().find(|pair| pair.0 == key).map(|pair| &pair.1));
            }
        }
        prop_assert_eq!(Vec::from_iter(map), list);
    }
}
