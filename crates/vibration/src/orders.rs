//! How often each fault strikes in one turn of the shaft.

use std::str::FromStr;

use crate::{Error, Result};

/// Named faults, each with its order: the number of times it strikes in one turn of the shaft.
///
/// Any name will do. [`diagnose`](crate::diagnose) knows `inner` (or `bpfi`) and `ball` (or `bsf`),
/// in any case, as faults of which a healthy bearing shows no trace.
///
/// ```
/// let orders: vibration::FaultOrders = "inner=4.755,outer=3.245".parse()?;
/// assert_eq!(orders.get("outer"), Some(3.245));
/// # Ok::<(), vibration::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct FaultOrders(Vec<(String, f64)>);

impl FaultOrders {
    /// The faults of a list of names and orders.
    ///
    /// # Errors
    /// If there are none, a name is empty or repeated, or an order is not above 0.
    pub fn new(orders: impl IntoIterator<Item = (impl Into<String>, f64)>) -> Result<Self> {
        let mut listed = Self(Vec::new());
        for (name, order) in orders {
            let name: String = name.into();
            if name.is_empty() || listed.get(&name).is_some() {
                let expected = "a name that no other fault has";
                let found = format!("{name:?}");
                return Err(Error::invalid("a fault's name", found, expected));
            }
            if !(order.is_finite() && order > 0.0) {
                let found = format!("{order} for {name:?}");
                return Err(Error::invalid("an order", found, "a number above 0"));
            }
            listed.0.push((name, order));
        }
        match listed.0.is_empty() {
            true => Err(Error::Empty {
                what: "the list of fault orders",
            }),
            false => Ok(listed),
        }
    }

    /// The order of the fault of this name.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.iter().find(|fault| fault.0 == name).map(|f| f.1)
    }

    /// Each fault's name and order, as they were given.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, f64)> {
        self.0.iter().map(|(name, order)| (name.as_str(), *order))
    }
}

impl FromStr for FaultOrders {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::new(pairs(text, "inner=4.755,outer=3.245")?)
    }
}

/// The sizes of a rolling bearing whose inner ring turns and whose outer ring stands still.
///
/// ```
/// let geometry: vibration::Geometry = "balls=8,ball=0.235,pitch=1.245,angle=0".parse()?;
/// assert!((geometry.orders().get("inner").unwrap() - 4.755).abs() < 1e-3);
/// # Ok::<(), vibration::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Geometry {
    balls: u32,
    /// A ball's diameter over the pitch diameter.
    ratio: f64,
    degrees: f64,
}

impl Geometry {
    /// A bearing with so many balls or rollers in a row, of diameter `ball`, whose centres lie on a
    /// circle of diameter `pitch`. The two diameters have the same unit.
    ///
    /// # Errors
    /// If there are fewer than two balls, or they do not fit on the circle.
    pub fn new(balls: u32, ball: f64, pitch: f64) -> Result<Self> {
        if balls < 2 {
            return Err(Error::invalid("the number of balls", balls, "2 or more"));
        }
        // The balls of a full-complement bearing touch, and catalogues round their sizes.
        let fits = f64::from(balls) * ball <= 1.05 * std::f64::consts::PI * pitch;
        if !(ball > 0.0 && ball < pitch && pitch.is_finite() && fits) {
            return Err(Error::invalid(
                "the geometry",
                format!("{balls} balls of {ball} on a pitch diameter of {pitch}"),
                "diameters above 0, in one unit, and balls that fit on that circle",
            ));
        }
        Ok(Self {
            balls,
            ratio: ball / pitch,
            degrees: 0.0,
        })
    }

    /// Sets the contact angle, which is 0 by default, as in a deep-groove bearing.
    ///
    /// # Errors
    /// If it is not from 0 to 90 degrees.
    pub fn contact_angle(self, degrees: f64) -> Result<Self> {
        match (0.0..=90.0).contains(&degrees) {
            true => Ok(Self { degrees, ..self }),
            false => Err(Error::invalid(
                "the contact angle",
                degrees,
                "0 to 90 degrees",
            )),
        }
    }

    /// The orders of `inner` (BPFI), `outer` (BPFO), `ball` and `cage` (FTF). That of `ball` is twice
    /// the ball's spin (BSF), since a flaw meets both races in one spin.
    pub fn orders(&self) -> FaultOrders {
        let share = self.ratio * self.degrees.to_radians().cos();
        let balls = f64::from(self.balls);
        let orders = [
            ("inner", balls * (1.0 + share) / 2.0),
            ("outer", balls * (1.0 - share) / 2.0),
            ("ball", (1.0 - share * share) / self.ratio),
            ("cage", (1.0 - share) / 2.0),
        ];
        FaultOrders(orders.map(|(name, order)| (name.into(), order)).into())
    }
}

impl FromStr for Geometry {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        const EXAMPLE: &str = "balls=8,ball=0.235,pitch=1.245, and angle=15 if it is not 0";
        let pairs = pairs(text, EXAMPLE)?;
        let value = |key| pairs.iter().find(|pair| pair.0 == key).map(|pair| pair.1);
        let values = ["balls", "ball", "pitch", "angle"].map(value);
        let is_all_used = values.iter().flatten().count() == pairs.len();
        match values {
            [Some(balls), Some(ball), Some(pitch), angle]
                if is_all_used && f64::from(balls as u32) == balls =>
            {
                Self::new(balls as u32, ball, pitch)?.contact_angle(angle.unwrap_or(0.0))
            }
            _ => Err(Error::invalid("the geometry", format!("{text:?}"), EXAMPLE)),
        }
    }
}

fn pairs<'a>(text: &'a str, example: &str) -> Result<Vec<(&'a str, f64)>> {
    let pair = |item: &'a str| {
        let parsed = item
            .split_once('=')
            .and_then(|(name, value)| Some((name.trim(), value.trim().parse().ok()?)));
        let expected = format!("NAME=NUMBER, as in {example}");
        parsed.ok_or_else(|| Error::invalid("an item", format!("{item:?}"), expected))
    };
    text.split(',').map(pair).collect()
}
