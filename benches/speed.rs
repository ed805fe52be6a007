//! `cargo bench --features benchmark [-- PROJECT.toml]`; see docs/performance.md.

fn main() -> anyhow::Result<()> {
    bomproof::benchmark::main(env!("CARGO_BIN_EXE_bomproof").as_ref())
}
