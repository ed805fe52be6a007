pub fn wants_colour() -> bool {
    true
}
pub fn run(
    _: crate::store::Document,
    _: crate::analysis::Settings,
    _: usize,
) -> std::io::Result<()> {
    unimplemented!()
}
