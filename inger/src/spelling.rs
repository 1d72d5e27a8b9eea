//! Finds the name that a misspelt one may have meant.

/// Comparing two names takes the product of their lengths.
const LONGEST: usize = 64;

/// Gives the help text that proposes it.
pub fn suggest<'a>(wrong: &str, candidates: impl Iterator<Item = &'a str>) -> Option<String> {
    if wrong.len() > LONGEST {
        return None;
    }
    let (wrong, tolerance) = (wrong.to_lowercase(), wrong.len() / 3);
    candidates
        .filter(|candidate| candidate.len().abs_diff(wrong.len()) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&wrong, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map(|(_, candidate)| format!("did you mean `{candidate}`?"))
}
