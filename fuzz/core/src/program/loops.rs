//! Folding runs of lines that differ only in their numbers, so that a bulk op is a loop.

use super::tokens;

/// Fewer lines are as easy to read.
const LEAST_FOLDED: usize = 5;
/// A progression of this many rows gets a loop to itself.
const LONG_PROGRESSION: usize = 10;
/// A longer array is borrowed, which keeps it off the stack.
const LONGEST_MOVED: usize = 256;
const LONG_CODE: usize = 500;
const VARIABLES: [&str; 6] = ["i", "j", "k", "l", "m", "n"];

/// Code, as the text between its integers and those integers.
struct Shape {
    pieces: Vec<String>,
    numbers: Vec<i128>,
}

impl Shape {
    fn of(code: &str) -> Self {
        let tokens = tokens::split(code);
        let mut shape = Self { pieces: vec![String::new()], numbers: Vec::new() };
        for (index, token) in tokens.iter().enumerate() {
            let piece = shape.pieces.last_mut().expect("there is one more than numbers");
            // After a dot it is a field.
            match token
                .text
                .parse::<i128>()
                .ok()
                .filter(|_| tokens::text_at(&tokens, index.wrapping_sub(1)) != ".")
            {
                Some(number) => {
                    shape.numbers.push(if piece.ends_with('-') && piece.pop().is_some() {
                        -number
                    } else {
                        number
                    });
                    shape.pieces.push(token.space.to_owned());
                }
                None => piece.extend([token.text, token.space]),
            }
        }
        shape
    }

    fn steps_to(&self, next: &Self) -> Vec<i128> {
        self.numbers.iter().zip(&next.numbers).map(|(from, to)| to - from).collect()
    }
}

/// An iterator over numbers, of which there are several.
fn column(numbers: &[i128]) -> String {
    let (first, last, step) = (numbers[0], numbers[numbers.len() - 1], numbers[1] - numbers[0]);
    let stride = if step.abs() == 1 { String::new() } else { format!(".step_by({})", step.abs()) };
    if step == 0 || numbers.windows(2).any(|pair| pair[1] - pair[0] != step) {
        let iter = if numbers.len() > LONGEST_MOVED { "iter().copied()" } else { "into_iter()" };
        format!("{numbers:?}.{iter}")
    } else if step > 0 {
        format!("({first}..={last}){stride}")
    } else {
        format!("({last}..={first}).rev(){stride}")
    }
}

/// An iterator without what only a method call on it needs.
fn bare(iterator: &str) -> &str {
    let range = iterator.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
    range
        .filter(|inner| !inner.contains(')'))
        .or(iterator.strip_suffix(".into_iter()"))
        .unwrap_or(iterator)
}

/// For rows of one shape: a pattern, an iterator, and the code that gives each row from them.
fn generalise(rows: &[Shape]) -> Option<[String; 3]> {
    let mut variables = VARIABLES.iter();
    let mut code = rows[0].pieces[0].clone();
    let mut header: Option<(String, String)> = None;
    for (index, piece) in rows[0].pieces[1..].iter().enumerate() {
        let numbers: Vec<i128> = rows.iter().map(|row| row.numbers[index]).collect();
        if numbers.iter().all(|&number| number == numbers[0]) {
            code += &format!("{}{piece}", numbers[0]);
            continue;
        }
        let variable = variables.next()?;
        code += &format!("{variable}{piece}");
        header = Some(match header {
            None => (variable.to_string(), column(&numbers)),
            Some((pattern, iterator)) => (
                format!("({pattern}, {variable})"),
                format!("{iterator}.zip({})", bare(&column(&numbers))),
            ),
        });
    }
    let (pattern, iterator) = header.unwrap_or(("_".to_owned(), format!("(0..{})", rows.len())));
    Some([pattern, iterator, code])
}

/// An iterator over these expressions.
pub(super) fn iterator(items: &[String]) -> String {
    let rows: Vec<Shape> = items.iter().map(|item| Shape::of(item)).collect();
    let is_regular =
        rows.len() >= LEAST_FOLDED && rows.iter().all(|row| row.pieces == rows[0].pieces);
    match is_regular.then(|| generalise(&rows)).flatten() {
        Some([pattern, iterator, code]) => format!("{iterator}.map(|{pattern}| {code})"),
        None => format!("[{}].into_iter()", items.join(", ")),
    }
}

/// The first groups of `period` lines that have one shape. They end where a long progression
/// starts or ends.
fn run_of(lines: &[String], period: usize) -> Vec<Shape> {
    // A variable would go out of scope, and the line that fails stays in sight.
    let can_repeat = |line: &String| {
        !line.starts_with("let ") && !line.contains("// gives") && !line.contains("// panics")
    };
    let groups = lines.chunks_exact(period).take_while(|group| group.iter().all(can_repeat));
    let mut rows: Vec<Shape> = Vec::new();
    // The first row of the latest progression.
    let mut start = 0;
    for row in groups.map(|group| Shape::of(&group.join("\n    "))) {
        if rows.first().is_some_and(|first| first.pieces != row.pieces) {
            break;
        }
        if let [.., before, last] = &rows[..]
            && last.steps_to(&row) != before.steps_to(last)
        {
            if rows.len() - start >= LONG_PROGRESSION {
                break;
            }
            start = rows.len() - 1;
        }
        rows.push(row);
        if start > 0 && rows.len() - start >= LONG_PROGRESSION {
            rows.truncate(start);
            break;
        }
    }
    rows
}

pub(super) fn fold(mut lines: &[String]) -> Vec<String> {
    let mut folded = Vec::new();
    while let Some(first) = lines.first() {
        let as_loop = |period: usize| {
            let rows = Some(run_of(lines, period)).filter(|rows| rows.len() >= LEAST_FOLDED)?;
            let [pattern, iterator, code] = generalise(&rows)?;
            let iterator = bare(&iterator);
            Some((format!("for {pattern} in {iterator} {{\n    {code}\n}}"), period * rows.len()))
        };
        let mut loops = (1..=3).filter_map(as_loop);
        let (mut code, mut taken) = loops.next().unwrap_or((first.clone(), 1));
        // A list such as 0, 0, 1, 1, … is a progression over a longer period.
        if code.len() > LONG_CODE {
            let is_better =
                |(other, lines): &(String, usize)| other.len() <= LONG_CODE && lines + 2 >= taken;
            (code, taken) = loops.find(is_better).unwrap_or((code, taken));
        }
        folded.push(code);
        lines = &lines[taken..];
    }
    folded
}

#[test]
fn progressions_lists_and_alternations_become_loops() {
    let fill = (0..12).map(|at| format!("map.insert({}, {at});", 4 - 2 * at));
    let irregular = [1, 2, 4, 8, 16].map(|key| format!("map.remove(&{key}).unwrap().1;"));
    let churn =
        (1..=5).flat_map(|key| [format!("map.insert({key}, 0);"), "iter.next();".to_owned()]);
    let lines: Vec<String> =
        fill.chain(irregular).chain(["let a = 1;".to_owned()]).chain(churn).collect();
    let expected = [
        "for (i, j) in (-18..=4).rev().step_by(2).zip(0..=11) {\n    map.insert(i, j);\n}",
        "for i in [1, 2, 4, 8, 16] {\n    map.remove(&i).unwrap().1;\n}",
        "let a = 1;",
        "for i in 1..=5 {\n    map.insert(i, 0);\n    iter.next();\n}",
    ];
    assert_eq!(fold(&lines), expected);
}

#[test]
fn a_long_progression_is_not_listed_with_the_line_before_it() {
    let values = [0].into_iter().chain(0..1000);
    let lines = Vec::from_iter((1..).zip(values).map(|(key, at)| format!("insert({key}, {at});")));
    let expected =
        ["insert(1, 0);", "for (i, j) in (2..=1001).zip(0..=999) {\n    insert(i, j);\n}"];
    assert_eq!(fold(&lines), expected);
}

#[test]
fn a_long_list_is_borrowed() {
    let lines = Vec::from_iter((0..1000).map(|at| format!("remove({});", at * at)));
    assert!(fold(&lines)[0].ends_with("998001].iter().copied() {\n    remove(i);\n}"));
}

#[test]
fn inserts_in_the_middle_are_a_short_loop() {
    let lines = Vec::from_iter((0..1000).map(|at| format!("insert({}, 7);", at / 2)));
    let expected =
        "for (i, j) in (0..=499).zip(0..=499) {\n    insert(i, 7);\n    insert(j, 7);\n}";
    assert_eq!(fold(&lines), [expected]);
}
