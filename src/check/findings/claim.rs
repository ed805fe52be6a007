//! What a finding asserts about the valid vehicles of each of its types, as gates.
//!
//! The searches take shortcuts. Confirming, explaining and counting a finding start from its claim
//! instead, which each kind states straight from its definition.

use crate::model::{ListId, MaterialId};
use crate::sat::Gate;

pub enum Claim {
    /// No vehicle meets the gate `never`.
    Impossible {
        never: Gate,
        premise: Premise,
        /// The vehicles that suffer from it, such as those that select an orphan. It is `None` if
        /// the fault is just that some sort of vehicle does not exist.
        affected: Option<Gate>,
    },
    /// Some vehicle meets the gate.
    Shown(Gate),
    /// The vehicles that meet `selected` do not all get the same one of the `outcomes`: either one
    /// of them fails `single`, which says that exactly one outcome holds, or two differ.
    Varies {
        selected: Gate,
        single: Gate,
        outcomes: Vec<Gate>,
    },
}

/// What must hold in a type for an impossibility to count as this very fault there. Without it, an
/// unconstructible material would also pass for an orphan.
pub enum Premise {
    None,
    /// Some vehicle meets the gate.
    Met(Gate),
    /// Some vehicle has the assembly of this parts list.
    HasAssembly(ListId),
    /// Some vehicle meets `or_met`, or else `unselected_in_list` gives this fault for the material.
    UnselectedInList {
        material: MaterialId,
        list: ListId,
        or_met: Gate,
    },
}

impl Claim {
    /// Makes the plain claim that no vehicle meets the gate.
    pub fn never(gate: Gate) -> Self {
        Self::Impossible {
            never: gate,
            premise: Premise::None,
            affected: None,
        }
    }

    /// Returns the gate that no vehicle meets. For a claim that is no impossibility, that is `FALSE`.
    pub fn impossible_gate(&self) -> Gate {
        match *self {
            Self::Impossible { never, .. } => never,
            Self::Shown(_) | Self::Varies { .. } => Gate::FALSE,
        }
    }

    /// Returns the gate for the vehicles that suffer the fault, if any do.
    pub fn affected_vehicles(&self) -> Option<Gate> {
        match *self {
            Self::Impossible { affected, .. } => affected,
            Self::Shown(gate) | Self::Varies { selected: gate, .. } => Some(gate),
        }
    }
}
