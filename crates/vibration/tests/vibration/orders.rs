use approx::assert_relative_eq;
use vibration::{FaultOrders, Geometry};

#[test]
fn orders_are_those_published_with_the_data_sets() {
    // The drive-end 6205 of Case Western Reserve, and the Rexnord ZA-2115 of IMS.
    let published = [
        (
            "balls=9,ball=0.3126,pitch=1.537",
            [5.4152, 3.5848, 4.7135, 0.3983],
        ),
        (
            "pitch=2.815, ball=0.331, balls=16, angle=15.17",
            [8.908, 7.092, 8.395, 0.4433],
        ),
    ];
    for (text, expected) in published {
        let orders = text.parse::<Geometry>().unwrap().orders();
        for (name, order) in ["inner", "outer", "ball", "cage"].into_iter().zip(expected) {
            assert_relative_eq!(orders.get(name).unwrap(), order, max_relative = 2e-4);
        }
    }
}

#[test]
fn nonsense_is_refused() {
    for text in [
        "", "inner", "inner=x", "=3", "a=0", "a=nan", "a=inf", "a=1,a=2",
    ] {
        assert!(text.parse::<FaultOrders>().is_err(), "{text}");
    }
    for text in [
        "balls=8,ball=1",
        "balls=8.5,ball=1,pitch=5",
        "balls=8,ball=5,pitch=1",
        "balls=80,ball=1,pitch=5",
        "balls=8,ball=1,pitch=5,angel=15",
        "balls=8,ball=1,pitch=5,angle=100",
        "balls=8,ball=1,pitch=5,pitch=6",
    ] {
        assert!(text.parse::<Geometry>().is_err(), "{text}");
    }
}
