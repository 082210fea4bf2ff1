//! Ops on a whole map, beside std's, on tables that are full, sparse, once large and empty.

use std::collections::HashMap;
use std::hint::black_box;

use longmap::LongMap;

use crate::timing::nanos;

const LARGE: usize = 200_000;
const FEW: usize = 100;
const ROUNDS: usize = 11;

#[derive(Clone, Copy, Debug)]
enum Shape {
    Full,
    /// Room for `LARGE` keys, and `FEW` of them.
    Sparse,
    /// `LARGE` keys, and all but `FEW` removed.
    OnceLarge,
    /// `LARGE` keys, and then `clear`.
    Empty,
}

#[derive(Clone, Copy, Debug)]
enum Op {
    Walk,
    Drain,
    Clear,
    Retain,
    Clone,
    Compare,
    Drop,
}

const SHAPES: [Shape; 4] = [Shape::Full, Shape::Sparse, Shape::OnceLarge, Shape::Empty];
const OPS: [Op; 7] = [Op::Walk, Op::Drain, Op::Clear, Op::Retain, Op::Clone, Op::Compare, Op::Drop];

/// Defines a function that makes a map of some shape, and times one op on it.
macro_rules! timer {
    ($name:ident, $map:ty) => {
        fn $name<V: Clone + PartialEq>(op: Op, shape: Shape, keys: &[i64], value: &V) -> f64 {
            let make = || {
                let (room, count) = match shape {
                    Shape::Sparse => (LARGE, FEW),
                    Shape::Full | Shape::OnceLarge | Shape::Empty => (0, LARGE),
                };
                let mut map = <$map>::with_capacity(room);
                keys[..count].iter().for_each(|&key| drop(map.insert(key, value.clone())));
                match shape {
                    Shape::Full | Shape::Sparse => {}
                    Shape::OnceLarge => keys[FEW..].iter().for_each(|key| drop(map.remove(key))),
                    Shape::Empty => map.clear(),
                }
                black_box(map)
            };
            let mut map = make();
            match op {
                Op::Walk => nanos(|| map.keys().fold(0, |sum, key| sum ^ key)),
                Op::Drain => nanos(|| map.drain().fold(0, |sum, (key, _)| sum ^ key)),
                Op::Clear => nanos(|| black_box(&mut map).clear()),
                Op::Retain => nanos(|| black_box(&mut map).retain(|key, _| key % 2 == 0)),
                Op::Clone => nanos(|| map.clone()),
                Op::Compare => {
                    let other = make();
                    nanos(|| map == other)
                }
                Op::Drop => nanos(|| drop(map)),
            }
        }
    };
}

timer!(time_ours, LongMap<V>);
timer!(time_std, HashMap<i64, V>);

fn median(mut samples: [f64; ROUNDS]) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[ROUNDS / 2]
}

fn print_rows<V: Clone + PartialEq>(name: &str, value: &V, keys: &[i64]) {
    for shape in SHAPES {
        let cells = OPS.map(|op| {
            let rounds = [(); ROUNDS]
                .map(|()| (time_ours(op, shape, keys, value), time_std(op, shape, keys, value)));
            let (ours, std) =
                (median(rounds.map(|pair| pair.0)), median(rounds.map(|pair| pair.1)));
            format!("{:.2} ({:.1})", ours / std, ours / 1000.0)
        });
        println!("| `{name}`, {shape:?} | {} |", cells.join(" | "));
    }
}

pub fn print() {
    println!("\n### Shapes\n\nOur time over std's, and in brackets our time in µs.\n");
    println!("| values, table | {} |", OPS.map(|op| format!("{op:?}")).join(" | "));
    println!("|---|{}", "--:|".repeat(OPS.len()));
    let mut rng = fastrand::Rng::with_seed(1);
    let keys: Vec<i64> = (0..LARGE).map(|_| rng.i64(..)).collect();
    print_rows("i64", &1_i64, &keys);
    print_rows("String", &"value".to_string(), &keys);
}
