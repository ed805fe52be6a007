//! Stores the nodes of a decision diagram. `compile` adds them, and `diagram` counts with them.
//!
//! Two kinds of node alternate. A [`Component`] is an "or" of the two values of one variable. They
//! have no solution in common, so their counts add up. A [`Branch`] is an "and" of things that have
//! no variable in common, so their counts multiply. These two properties are the "deterministic"
//! and the "decomposable" in d-DNNF.

use std::ops::Range;

use num_bigint::BigUint;

/// An index into [`Components`].
pub type ComponentId = u32;

/// The solutions for some variables that share no unsatisfied clause with any other variables.
pub struct Component {
    /// The branches for one of its variables being true and being false. A value that leaves no
    /// solution has no branch.
    pub branches: [Option<Branch>; 2],
    pub solutions: BigUint,
    /// A range that includes all its variables, and possibly others.
    pub variables: Range<u32>,
}

/// What is left after a decision. It marks three consecutive stretches of `Components::pool`, which
/// [`Components::contents`] returns.
#[derive(Clone, Copy)]
pub struct Branch {
    literals_start: u32,
    free_start: u32,
    components_start: u32,
    end: u32,
}

/// The three parts of a [`Branch`]. No variable is in more than one of them.
pub struct BranchContents<'a> {
    /// The codes of the literals that are true: the decision and what follows from it.
    pub literals: &'a [u32],
    /// The variables that can have either value.
    pub free_variables: &'a [u32],
    /// The components into which all other variables fall.
    pub components: &'a [ComponentId],
}

/// All components of one diagram, with the contents of their branches.
#[derive(Default)]
pub struct Components {
    components: Vec<Component>,
    /// The contents of all branches, back to back.
    pool: Vec<u32>,
}

impl Components {
    /// Estimates the memory that the diagram takes.
    pub fn size_in_bytes(&self) -> usize {
        4 * self.pool.len() + (size_of::<Component>() + 32) * self.components.len()
    }

    pub fn shrink_to_fit(&mut self) {
        self.components.shrink_to_fit();
        self.pool.shrink_to_fit();
    }

    pub fn get(&self, id: ComponentId) -> &Component {
        &self.components[id as usize]
    }

    /// Adds a component with at least one branch, and works out its number of solutions.
    pub fn add_component(
        &mut self,
        branches: [Option<Branch>; 2],
        variables: Range<u32>,
    ) -> ComponentId {
        let present = branches.iter().flatten();
        let solutions: BigUint = present.map(|&branch| self.solutions(branch)).sum();
        debug_assert!(solutions != BigUint::ZERO);
        self.components.push(Component {
            branches,
            solutions,
            variables,
        });
        self.components.len() as u32 - 1
    }

    pub fn add_branch(&mut self, contents: BranchContents<'_>) -> Branch {
        let literals_start = self.pool.len() as u32;
        self.pool.extend_from_slice(contents.literals);
        let free_start = self.pool.len() as u32;
        self.pool.extend_from_slice(contents.free_variables);
        let components_start = self.pool.len() as u32;
        self.pool.extend_from_slice(contents.components);
        Branch {
            literals_start,
            free_start,
            components_start,
            end: self.pool.len() as u32,
        }
    }

    pub fn contents(&self, branch: Branch) -> BranchContents<'_> {
        let stretch = |start: u32, end: u32| &self.pool[start as usize..end as usize];
        BranchContents {
            literals: stretch(branch.literals_start, branch.free_start),
            free_variables: stretch(branch.free_start, branch.components_start),
            components: stretch(branch.components_start, branch.end),
        }
    }

    /// Returns the number of solutions of a branch: the product over its components, doubled for
    /// each free variable.
    pub fn solutions(&self, branch: Branch) -> BigUint {
        let contents = self.contents(branch);
        let counts = contents
            .components
            .iter()
            .map(|&id| &self.get(id).solutions);
        counts.product::<BigUint>() << contents.free_variables.len()
    }
}
