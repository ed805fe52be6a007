//! A check as JUnit XML, with a suite for each kind of finding.

use super::data::ReportData;
use crate::check::Finding;
use crate::model::{FindingKind, Level, Project};
use crate::report::prose::Para;
use crate::report::text::findings::{finding, unproved};
use crate::util::text::markup_escaped;

pub fn page(report: &ReportData) -> String {
    let (title, findings) = (markup_escaped(&report.title), report.all_findings());
    let mut suites: String = FindingKind::ALL
        .into_iter()
        .map(|kind| suite(report, kind, &findings))
        .collect();
    suites += &unproved_suite(report);
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"{title}\">\n{suites}</testsuites>\n"
    )
}

fn suite(
    report: &ReportData,
    kind: FindingKind,
    all: &[(&Finding, Result<Level, &str>)],
) -> String {
    let project = report.analysis.project();
    let own: Vec<_> = all
        .iter()
        .filter(|(found, _)| found.fault.kind() == kind)
        .collect();
    let is_off = project.level(kind) == Level::Off;
    let mut body: String = own
        .iter()
        .map(|&&(found, level)| finding_case(project, found, level))
        .collect();
    let unchecked = match kind {
        _ if is_off => Some("turned off"),
        FindingKind::VoidType => None,
        _ => (own.is_empty() && !report.filtered.has_vehicles).then_some(unproved::NO_VEHICLES),
    };
    if own.is_empty() {
        body = case(
            kind.name(),
            "no findings",
            &unchecked.map(skipped).unwrap_or_default(),
        );
    }
    // The summary says which nodes were not checked for gaps.
    if kind == FindingKind::Gap {
        let summary = report
            .summary
            .iter()
            .map(Para::text)
            .collect::<Vec<_>>()
            .join(" ");
        body += &format!(
            "    <system-out>{}</system-out>\n",
            markup_escaped(&summary)
        );
    }
    let failures = own
        .iter()
        .filter(|(_, level)| *level == Ok(Level::Error))
        .count();
    let skipped =
        own.iter().filter(|(_, level)| level.is_err()).count() + usize::from(unchecked.is_some());
    let (name, tests) = (kind.name(), own.len().max(1));
    let counts =
        format!("tests=\"{tests}\" failures=\"{failures}\" errors=\"0\" skipped=\"{skipped}\"");
    format!("  <testsuite name=\"{name}\" {counts}>\n{body}  </testsuite>\n")
}

/// What is not proved can neither pass nor fail, so it is skipped. A check without vehicles is an error,
/// since a report in which all is skipped would look like one that has passed.
fn unproved_suite(report: &ReportData) -> String {
    const NAME: &str = "not-proved";
    let project = report.analysis.project();
    let skipped = |name: String, text: &str| case(NAME, &name, &skipped(text));
    let mut cases = Vec::new();
    for (gap, statements) in report.suspected_gaps() {
        let text = statements
            .iter()
            .map(Para::text)
            .collect::<Vec<_>>()
            .join(" ");
        cases.push(skipped(
            format!("suspected gap {}", project.code(gap.position)),
            &text,
        ));
    }
    for (id, doubt) in project.doubts.iter() {
        cases.push(skipped(
            format!("doubt {}", project.code(id)),
            doubt.text.as_deref().unwrap_or_default(),
        ));
    }
    let (skipped, errors) = (cases.len(), usize::from(!report.filtered.has_vehicles));
    if errors > 0 {
        cases.push(case(
            NAME,
            "there are vehicles",
            &outcome("error", "no-vehicles", unproved::NO_VEHICLES),
        ));
    }
    if cases.is_empty() {
        return String::new();
    }
    let (tests, body) = (cases.len(), cases.concat());
    let counts =
        format!("tests=\"{tests}\" failures=\"0\" errors=\"{errors}\" skipped=\"{skipped}\"");
    format!("  <testsuite name=\"{NAME}\" {counts}>\n{body}  </testsuite>\n")
}

/// Errors fail, waived findings are skipped, and warnings pass with a note.
fn finding_case(project: &Project, found: &Finding, level: Result<Level, &str>) -> String {
    let (kind, statement) = (found.fault.kind(), finding::statement(project, found.fault));
    let message = finding::headline(project, found)
        .plain(": ")
        .then(statement)
        .text();
    let body = match level {
        Ok(Level::Error) => outcome("failure", kind.name(), &message),
        Ok(_) => format!("<system-out>{}</system-out>", markup_escaped(&message)),
        Err(reason) => skipped(reason),
    };
    case(kind.name(), &finding::brief(project, found.fault), &body)
}

/// Some CI systems show the attribute, and others, such as GitLab, only the element's text.
fn outcome(element: &str, kind: &str, message: &str) -> String {
    let message = markup_escaped(message);
    format!("<{element} type=\"{kind}\" message=\"{message}\">{message}</{element}>")
}

fn skipped(reason: &str) -> String {
    let reason = markup_escaped(reason);
    format!("<skipped message=\"{reason}\">{reason}</skipped>")
}

fn case(suite: &str, name: &str, body: &str) -> String {
    let name = markup_escaped(name);
    format!("    <testcase classname=\"{suite}\" name=\"{name}\">{body}</testcase>\n")
}
