//! The program for the map that `MAP` names.

mod program;

fn main() -> std::process::ExitCode {
    program::main(other_maps::chosen(other_maps::MAPS))
}
