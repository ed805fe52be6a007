//! The keys that entries can have, with their spelling in the file and a line of help.
//!
//! Which kind of entry has which keys is in `schema.rs`.

/// Defines [`Key`] from rows of a variant, its name in a file, and its help.
macro_rules! keys {
    ($($key:ident $name:literal $help:literal,)*) => {
        /// A key of an entry, such as `id` or `when`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Key { $($key),* }

        impl Key {
            /// Finds the key that a file spells like this.
            pub fn named(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$key),)* _ => None }
            }

            pub fn name(self) -> &'static str {
                match self { $(Self::$key => $name),* }
            }

            /// Returns the line of help that forms and the JSON Schema show for the key.
            pub fn help(self) -> &'static str {
                match self { $(Self::$key => $help),* }
            }
        }
    };
}

keys! {
    Id "id" "Its code. Changing it renames the entry wherever it is used.",
    Name "name" "What people call it.",
    Note "note" "Free text, such as a change number.",
    Select "select" "How many of its options a vehicle has.",
    Options "options" "The options that belong to it.",
    Excludes "excludes" "Options that are not offered in this type.",
    Kind "kind" "Which kind it is.",
    Option "option" "The option that a constructibility rule permits or a supplementing rule adds.",
    Formula "formula" "What the rule says.",
    Allowed "allowed" "In place of a formula: a table of the combinations that a vehicle may have.",
    Forbidden "forbidden" "In place of a formula: a table of the combinations that no vehicle may have.",
    Parent "parent" "The node above it. Empty: at the top.",
    PartOf "part_of" "In place of a parent: the part number in whose parts list it stands.",
    Exclusive "exclusive" "Whether its materials are alternatives.",
    CompleteWhen "complete_when" "Which vehicles must get a material here. Empty: gaps are not checked.",
    Part "part" "The part number. Empty: the id.",
    When "when" "Which vehicles get it. Empty: all.",
    Placeholder "placeholder" "Whether it stands for \"no part here\".",
    Phantom "phantom" "Whether it only carries a parts list, and is no demand itself.",
    Quantity "quantity" "How much of it one vehicle gets, or in a parts list one assembly.",
    Unit "unit" "The unit of the quantity, such as m or kg.",
    Category "category" "Materials of one category are suggested as a virtual node.",
    Materials "materials" "The materials that belong to it.",
    Node "node" "The node or virtual node that a step mounts, or that a task is held to.",
    Types "types" "The types that it applies to. Empty: all.",
    ValidFrom "valid_from" "The first day on which it applies, as YYYY-MM-DD.",
    ValidUntil "valid_until" "The first day on which it no longer applies, as YYYY-MM-DD.",
    StartCode "start_code" "Vehicles with this option get it before valid_from.",
    StopCode "stop_code" "Vehicles with this option no longer get it.",
    Values "values" "Its numbers or texts, with commas between them. A vehicle has exactly one.",
    Statements "statements" "Formulas with `;` between them, each tried in turn; `include: ID` takes in another selection.",
    Properties "properties" "Numbers, such as weight = 1.4, cost = 12.",
    Ids "ids" "The ids of the finding, as the list of findings shows them.",
    Reason "reason" "Why the finding is accepted.",
    Level "level" "Whether such findings are errors, warnings or not listed.",
    Text "text" "What the import was unsure of.",
    Subtasks "subtasks" "The tasks that it consists of. All must pass, or one if its kind is alternatives.",
    WaitsFor "waits_for" "The tasks that must have passed before it can.",
}
