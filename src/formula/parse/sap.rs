//! Parses what only the conditions of SAP's variant configuration have, and refuses by name the
//! parts of its language that are no plain condition.
//!
//! ```text
//! specified = "SPECIFIED" variable | variable "SPECIFIED"
//! list      = variable [ "NOT" ] "IN" "(" entry { "," entry } ")"
//! entry     = value | comparing-sign number | [ ">" | ">=" ] number "-" [ "<" | "<=" ] number
//! ```
//!
//! A characteristic that can have several values at once is no variable. It is a set of options
//! with ids such as `EXTRA=ABS`, which `EXTRA = 'ABS'` names.

use rustc_hash::FxHashSet;

use super::comparison::NameOrNumber;
use super::value_test::{unspecified_atom, written_values};
use super::{Mention, Parser, Quoting, Usage, Vocabulary};
use crate::formula::Formula;
use crate::formula::notation::Notation;
use crate::formula::token::{Token, TokenKind, is_name_char};
use crate::formula::value::{Compare, Operator, parse_number};

const ONLY_CONDITIONS: &str =
    "write it as a condition, with comparisons, IN, SPECIFIED, NOT, AND and OR";

/// One entry of the list after `IN`.
enum ListEntry {
    Value(NameOrNumber),
    /// The numbers that pass one or two comparisons.
    Interval(Vec<(Compare, NameOrNumber)>),
}

impl<V: Vocabulary> Parser<'_, V> {
    /// Parses a whole condition.
    pub(super) fn sap_condition(&mut self) -> Option<Formula> {
        for (index, token) in self.tokens.iter().enumerate() {
            if let Some(what) = unsupported(self.text, token, self.tokens.get(index + 1)) {
                return self.fail_unsupported(token.span.clone(), &what, ONLY_CONDITIONS);
            }
        }
        self.equivalence()
    }

    /// Refuses the comparison that starts here if it has a minus, which is then no sign of a
    /// number.
    pub(super) fn refuse_subtraction(&mut self) -> Option<()> {
        let mut ahead = self.tokens[self.position..]
            .iter()
            .take_while(|token| !matches!(token.kind, TokenKind::And | TokenKind::Or));
        let Some(minus) = ahead.find(|token| token.kind == TokenKind::Operator(Operator::Minus))
        else {
            return Some(());
        };
        let help = "if the hyphen is part of a name, put the name in double quotes";
        self.fail_unsupported(minus.span.clone(), "SAP's arithmetic", help)
    }

    pub(super) fn is_at_specified(&self) -> bool {
        let mut ahead = self.tokens[self.position..].iter().map(|token| token.kind);
        matches!(
            (ahead.next(), ahead.next()),
            (Some(TokenKind::Specified), _) | (Some(TokenKind::Name), Some(TokenKind::Specified))
        )
    }

    /// Parses `SPECIFIED` with its variable. One that cannot be unspecified always passes.
    pub(super) fn specified(&mut self) -> Option<Formula> {
        let start = self.next_span().start;
        let is_keyword_first = self.accept(TokenKind::Specified);
        let Some(variable) = self.try_name_or_number() else {
            return self.fail_expecting("a characteristic");
        };
        if !is_keyword_first {
            self.advance();
        }
        self.record_mention(variable.span.clone(), Mention::Variable);
        let formula = match self.find_variable(&variable.text).map(unspecified_atom) {
            Some(Some(atom)) => Formula::literal(atom, false),
            Some(None) => Formula::TRUE,
            None => self.unknown_variable(&variable, Usage::Specified)?,
        };
        self.record_mention(self.span_from(start), Mention::Atoms(formula.size()));
        Some(formula)
    }

    /// Parses the list after `IN`, and returns the test of the variable against it.
    pub(super) fn sap_list(
        &mut self,
        variable: &NameOrNumber,
        compare: Compare,
    ) -> Option<Formula> {
        let open = self.next_span();
        if !self.accept(TokenKind::Open) {
            return self.fail_expecting("`(` and some values");
        }
        let mut values = Vec::new();
        let mut intervals = Vec::new();
        loop {
            match self.list_entry()? {
                ListEntry::Value(value) => values.push(value),
                ListEntry::Interval(ends) => intervals.push(ends),
            }
            if !self.accept(TokenKind::Comma) {
                break;
            }
        }
        self.expect_close(open, |_| "`,` or `)`".into())?;
        if intervals.is_empty() {
            return self.value_test(variable, compare, &values);
        }

        self.record_mention(variable.span.clone(), Mention::Variable);
        let Some(domain) = self.find_variable(&variable.text) else {
            let ends = intervals.iter().flatten().map(|(_, end)| end);
            let usage = Usage::BySize(written_values(values.iter().chain(ends)));
            return self.unknown_variable(variable, usage);
        };
        let mut atoms = Vec::new();
        for value in &values {
            atoms.push(self.atom_of_value(&variable.text, domain, value)?);
        }
        for ends in &intervals {
            let mut inside: FxHashSet<_> = domain.iter().map(|&(_, atom)| atom).collect();
            for (compare, end) in ends {
                let passing = self.atoms_by_size(variable, domain, *compare, end)?;
                inside = passing
                    .into_iter()
                    .filter(|atom| inside.contains(atom))
                    .collect();
            }
            atoms.extend(inside);
        }
        atoms.sort_unstable();
        atoms.dedup();
        Some(self.any_or_none(domain, compare, atoms))
    }

    fn list_entry(&mut self) -> Option<ListEntry> {
        use Compare::{AtLeast, AtMost, Greater, Less};
        let (sign, first) = self.signed_value(&[Greater, AtLeast, Less, AtMost])?;
        let is_upper_end = matches!(sign, Some(Less | AtMost));
        if is_upper_end || !self.accept(TokenKind::Operator(Operator::Minus)) {
            return Some(match sign {
                Some(sign) => ListEntry::Interval(vec![(sign, first)]),
                None => ListEntry::Value(first),
            });
        }
        let (upper_sign, last) = self.signed_value(&[Less, AtMost])?;
        if self.number(&first)? > self.number(&last)? {
            let message = "the interval ends before it begins";
            return self.fail(first.span.start..last.span.end, message.into(), None);
        }
        Some(ListEntry::Interval(vec![
            (sign.unwrap_or(AtLeast), first),
            (upper_sign.unwrap_or(AtMost), last),
        ]))
    }

    /// Parses a value, with the comparing sign before it if that is one of those allowed.
    fn signed_value(&mut self, allowed: &[Compare]) -> Option<(Option<Compare>, NameOrNumber)> {
        let sign = allowed
            .iter()
            .copied()
            .find(|&sign| self.accept(TokenKind::Compare(sign)));
        match self.try_name_or_number() {
            Some(value) => Some((sign, value)),
            None => self.fail_expecting("a value"),
        }
    }

    /// Returns the test of a characteristic with several values, if options stand for all these
    /// values.
    pub(super) fn test_of_several_values(
        &self,
        characteristic: &NameOrNumber,
        compare: Compare,
        values: &[NameOrNumber],
    ) -> Option<Formula> {
        if self.grammar.notation != Notation::Sap {
            return None;
        }
        let option = |text: &str| self.find_option(&format!("{}={text}", characteristic.text));
        let mut atoms = Vec::new();
        for value in values {
            let number = parse_number(&value.text).filter(|_| value.quoting == Quoting::Bare);
            let atom = option(&value.text).or_else(|| option(&number?.normalize().to_string()))?;
            atoms.push(Formula::Atom(atom));
        }
        match compare {
            Compare::Equal => Some(Formula::any(atoms)),
            Compare::Unequal => Some(!Formula::any(atoms)),
            _ => None,
        }
    }
}

/// Names the part of SAP's language that begins with this token, if it is not supported.
fn unsupported(text: &str, token: &Token, next: Option<&Token>) -> Option<String> {
    let written = &text[token.span.clone()];
    let after = &text[token.span.end..];
    let what = match (token.kind, next.map(|next| next.kind)) {
        (TokenKind::Name, _) if written.eq_ignore_ascii_case("if") => "`IF`".into(),
        (TokenKind::Name, Some(TokenKind::Name)) => match written.to_uppercase().as_str() {
            "TABLE" => "`TABLE`, the call of a variant table,".into(),
            word @ ("FUNCTION" | "PFUNCTION") => format!("`{word}`, the call of a function,"),
            word @ ("MDATA" | "IS_A" | "PART_OF" | "SUBPART_OF" | "TYPE_OF") => format!("`{word}`"),
            _ => return None,
        },
        (TokenKind::Name, Some(TokenKind::Open)) if written.starts_with(char::is_alphabetic) => {
            format!("`{written}(...)`")
        }
        (TokenKind::Name, _) if after.starts_with(':') => {
            format!("section `{written}:` of a constraint")
        }
        (TokenKind::Operator(Operator::Plus | Operator::Times | Operator::Divide), _) => {
            "arithmetic".into()
        }
        (TokenKind::Stray, _) => match written {
            "$" => format!("`${}`", after.split(|c| !is_name_char(c)).next()?),
            "|" if after.starts_with('|') => "`||`, which joins texts,".into(),
            "?" if after.starts_with('=') => "`?=`, which sets a default,".into(),
            _ => return None,
        },
        _ => return None,
    };
    Some(format!("SAP's {what}"))
}
