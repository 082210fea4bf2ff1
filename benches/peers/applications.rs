//! Whole functions that use several maps, and call each method from several places.
//!
//! The compiler inlines a method that has one caller, whatever its size, so a short loop hides the
//! cost of one that is too large. Each function returns an answer that no map's order affects.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem;

use crate::containers::{Collections, Container, Word};
use crate::std_map::StdMap;

/// Lists the times of each user's events, and then sums up the users by their number of events.
#[inline(never)]
pub fn group_events<P: Collections>(users: &[u64]) -> u64 {
    let mut events = P::Map::<Vec<u32>>::default();
    for (time, &user) in (0..).zip(users) {
        events.or_default(Word::of(user)).push(time);
    }
    let mut first_times = P::Map::<Vec<u32>>::default();
    for (_, times) in events.iter() {
        first_times.or_default(Word::of(times.len() as u64)).push(times[0]);
    }
    let like_users = |&user: &u64| {
        let count = events.get(Word::of(user))?.len() as u64;
        Some(first_times.get(Word::of(count))?.len() as u64)
    };
    users.iter().step_by(100).filter_map(like_users).sum()
}

struct Order {
    price: u64,
    quantity: u64,
    time: u64,
}

/// Adds, changes and removes orders, mostly recent ones, and keeps the volume at each price.
#[inline(never)]
pub fn order_book<P: Collections>(events: &[u64]) -> u64 {
    const LEAST_OPEN: usize = 20_000;

    let (mut orders, mut volumes) = (P::Map::<Order>::default(), P::Map::<u64>::default());
    let (mut open, mut answer) = (Vec::<P::Key>::new(), 0);
    for (time, &bits) in (1..).zip(events) {
        let (action, price, quantity) = (bits % 100, 1000 + (bits >> 8) % 256, (bits >> 16) % 64);
        if action < 36 || open.len() < LEAST_OPEN {
            orders.insert(Word::of(time), Order { price, quantity, time });
            *volumes.or_default(Word::of(price)) += quantity;
            open.push(Word::of(time));
            continue;
        }
        let oldest = if (bits >> 24) % 8 == 0 { open.len() } else { 512 };
        let chosen = open.len() - 1 - (bits >> 32) as usize % oldest;
        if action < 65 {
            let order = orders.get_mut(open[chosen]).expect("it is open");
            *volumes.get_mut(Word::of(order.price)).expect("it has an order") -= order.quantity;
            (order.price, order.quantity) = (price, quantity);
            *volumes.or_default(Word::of(price)) += quantity;
        } else {
            let order = orders.remove(open.swap_remove(chosen)).expect("it is open");
            *volumes.get_mut(Word::of(order.price)).expect("it has an order") -= order.quantity;
            answer += time - order.time;
        }
    }
    answer + volumes.iter().map(|(_, volume)| volume).sum::<u64>()
}

/// Prices each sale from four tables whose ids count from 1. Nearly all of its time is in `get`.
#[inline(never)]
pub fn join<P: Collections>(sales: &[u64]) -> u64 {
    const CUSTOMERS: u64 = 6000;
    const PRODUCTS: u64 = 1500;
    const REGIONS: u64 = 40;

    let table = |rows: u64, most: u64| {
        let mut table = P::Map::<u64>::default();
        for (id, bits) in (1..=rows).zip(sales) {
            table.insert(Word::of(id), 1 + bits % most);
        }
        table
    };
    let (regions, taxes) = (table(CUSTOMERS, REGIONS), table(REGIONS, 25));
    let (prices, weights) = (table(PRODUCTS, 10_000), table(PRODUCTS, 50));
    let value = |bits: u64| {
        let id = |shift: u32, rows: u64| P::Key::of(1 + (((bits >> shift & 0xFFFF) * rows) >> 16));
        let (buyer, seller, product) = (id(0, CUSTOMERS), id(16, CUSTOMERS), id(32, PRODUCTS));
        let (to, from) = (*regions.get(buyer)?, *regions.get(seller)?);
        let tax = taxes.get(Word::of(to))? + taxes.get(Word::of(from))?;
        Some(prices.get(product)? * (100 + tax) + weights.get(product)? * to.abs_diff(from))
    };
    sales.iter().filter_map(|&bits| value(bits)).sum()
}

/// Dijkstra's algorithm on a graph whose nodes have random ids, and then a walk back along each path.
#[inline(never)]
pub fn shortest_paths<P: Collections>(nodes: &[u64]) -> u64 {
    let mut edges = P::Map::<Vec<(P::Key, u64)>>::default();
    for &node in nodes {
        for bits in [node >> 8, node >> 32] {
            let (from, to) = (Word::of(node), Word::of(nodes[bits as usize % nodes.len()]));
            edges.or_default(from).push((to, 1 + bits % 97));
            edges.or_default(to).push((from, 1 + bits % 97));
        }
    }
    let (mut distances, mut parents) = (P::Map::<u64>::default(), P::Map::<P::Key>::default());
    let mut queue = BinaryHeap::from([Reverse((0, P::Key::of(nodes[0])))]);
    distances.insert(Word::of(nodes[0]), 0);
    while let Some(Reverse((distance, node))) = queue.pop() {
        if distances.get(node) != Some(&distance) {
            continue;
        }
        for &(next, length) in edges.get(node).into_iter().flatten() {
            if distances.get(next).is_none_or(|&known| distance + length < known) {
                distances.insert(next, distance + length);
                parents.insert(next, node);
                queue.push(Reverse((distance + length, next)));
            }
        }
    }
    let mut answer = 0;
    for &node in nodes {
        let mut node = Word::of(node);
        answer += distances.get(node).unwrap_or(&0);
        while let Some(&parent) = parents.get(node) {
            (node, answer) = (parent, answer + 1);
        }
    }
    answer
}

/// Counts the terms of each short document in a map of its own, and compares it with a centroid.
#[inline(never)]
pub fn sparse_vectors<P: Collections>(terms: &[u64]) -> u64 {
    let (mut centroid, mut previous) = (P::Map::<u64>::default(), P::Map::<u64>::default());
    let mut answer = 0;
    for (index, document) in terms.chunks(20).enumerate() {
        let mut counts = P::Map::<u64>::default();
        for &term in document {
            *counts.or_default(Word::of(term)) += 1;
        }
        for (&term, count) in counts.iter() {
            answer += count * centroid.get(term).unwrap_or(&0);
            answer += count * previous.get(term).unwrap_or(&0);
            *centroid.or_default(term) += count;
        }
        answer += previous.iter().filter(|&(&term, _)| !counts.contains_key(term)).count() as u64;
        if index % 200 == 0 {
            centroid.retain(|_, count| {
                *count /= 2;
                *count > 0
            });
        }
        previous = counts;
    }
    answer + centroid.len() as u64
}

/// A breadth-first search of a grid with walls, which keeps each level in a set.
#[inline(never)]
pub fn flood_fill<P: Collections>(obstacles: &[u64]) -> u64 {
    const SIDE: u64 = 640;
    const ROW: u64 = 1 << 16;

    let cell = |x: u64, y: u64| P::Key::of(y * ROW + x);
    let [mut walls, mut seen, mut level, mut next] = [(); 4].map(|()| P::Container::default());
    for bits in obstacles {
        walls.put(cell(1 + bits % SIDE, 1 + (bits >> 32) % SIDE));
    }
    for along in 0..=SIDE {
        for wall in [cell(along, 0), cell(along, SIDE + 1), cell(0, along), cell(SIDE + 1, along)] {
            walls.put(wall);
        }
    }
    for x in SIDE / 2..SIDE / 2 + 8 {
        walls.delete(cell(x, SIDE / 2));
        seen.put(cell(x, SIDE / 2));
        level.put(cell(x, SIDE / 2));
    }
    let mut answer = 0;
    for distance in 1.. {
        for (from, _) in level.entries() {
            for to in [from.bits() - ROW, from.bits() - 1, from.bits() + 1, from.bits() + ROW] {
                if walls.find(Word::of(to)) == 0 && seen.find(Word::of(to)) == 0 {
                    seen.put(Word::of(to));
                    next.put(Word::of(to));
                    answer += distance;
                }
            }
        }
        if next.entries().next().is_none() {
            break;
        }
        level.wipe();
        mem::swap(&mut level, &mut next);
    }
    answer
}

/// Counts the ids that are neither blocked nor in one of the two latest windows of a stream.
#[inline(never)]
pub fn deduplicate<P: Collections>(ids: &[u64]) -> u64 {
    let [mut blocked, mut current, mut previous] = [(); 3].map(|()| P::Container::default());
    for &id in &ids[..1000] {
        blocked.put(Word::of(id));
    }
    let mut answer = 0;
    for window in ids.chunks(60_000) {
        for id in window.iter().map(|&id| Word::of(id)) {
            if blocked.find(id) == 0 && current.find(id) == 0 {
                answer += u64::from(previous.find(id) == 0);
                current.put(id);
            }
        }
        previous.wipe();
        mem::swap(&mut previous, &mut current);
    }
    answer
}
