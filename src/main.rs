fn main() -> std::process::ExitCode {
    bomproof::main()
}
