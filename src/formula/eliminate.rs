//! Existential elimination by substituting and simplifying (SUSI). It needs no normal form, so the
//! result still looks like what its author wrote.

use super::connected::connected;
use super::{Atom, Formula};

impl Formula {
    /// What must hold of the other atoms for some choice of the `unwanted` ones to make this true.
    /// `None` once more than `room` names have been copied on the way.
    pub fn eliminate(&self, unwanted: &impl Fn(Atom) -> bool, room: &mut usize) -> Option<Self> {
        let unwanted_in = |formula: &Self| -> Vec<Atom> {
            formula
                .atoms()
                .into_iter()
                .filter(|&atom| unwanted(atom))
                .collect()
        };
        match self {
            _ if !self.mentions(unwanted) => Some(self.clone()),
            Self::Or(ways) => Some(Self::any(
                ways.iter()
                    .map(|way| way.eliminate(unwanted, room))
                    .collect::<Option<Vec<_>>>()?,
            )),
            Self::And(all) => {
                let parts = connected(all.iter().collect(), |&operand| unwanted_in(operand));
                let parts = parts.into_iter().map(|part| match part.as_slice() {
                    [alone] => alone.eliminate(unwanted, room),
                    _ => Self::all(part.into_iter().cloned()).substitute(unwanted, room),
                });
                Some(Self::all(parts.collect::<Option<Vec<_>>>()?))
            }
            _ => self.substitute(unwanted, room),
        }
    }

    /// Eliminates at least one atom by trying its values.
    fn substitute(&self, unwanted: &impl Fn(Atom) -> bool, room: &mut usize) -> Option<Self> {
        *room = room.checked_sub(self.size())?;
        let mut signs = std::collections::BTreeMap::new();
        for place in self.places() {
            if let &Self::Atom(atom) = place.formula
                && unwanted(atom)
            {
                let known = signs.entry(atom).or_insert(place.helps);
                *known = place.helps.filter(|_| *known == place.helps);
            }
        }
        // An atom that only ever helps, or only ever hinders, has a best value.
        let rest = if signs.values().any(Option::is_some) {
            self.assign(&|atom| *signs.get(&atom)?)
        } else {
            let chosen = signs.keys().next().copied();
            let with = |value| self.assign(&|atom| (Some(atom) == chosen).then_some(value));
            Self::any([with(true), with(false)]).factored()
        };
        rest.eliminate(unwanted, room)
    }
}
