//! Works out which credential answers which referent, for the W3C form. Nothing here is trusted: a wrong choice
//! can only fail the checks that follow.

use std::collections::BTreeMap;

use super::answers::Answer;
use super::evidence::Evidence;
use crate::encoding::normalize;
use crate::objects::{PresentationRequest, Question};

/// An honest presentation takes about one step for each referent.
const MOST_STEPS: usize = 2000;

/// Questions that one credential must answer together: a set of the request, or one question alone.
struct Bundle {
    questions: Vec<usize>,
    /// The credentials that can answer them all, and how many of the answers each would hide.
    hidden_by: BTreeMap<usize, usize>,
}

/// Something in a sub-proof that an answer must account for: a revealed value, a predicate, or its being there.
struct Need {
    credential: usize,
    /// The bundles that would, best first.
    bundles: Vec<usize>,
}

/// One of its `options` for each question, such that every sub-proof is accounted for if that can be done.
pub(super) fn choose(
    request: &PresentationRequest,
    questions: &[Question],
    options: &[Vec<Answer<'static>>],
    evidence: &[Evidence],
) -> Vec<Answer<'static>> {
    let bundles = bundles(request, questions, options);
    let needs =
        evidence.iter().enumerate().flat_map(|(at, one)| needs(at, one, &bundles, questions, options));
    // A need that nothing meets is left to the checks, which then name it and not a side effect.
    let needs: Vec<_> = needs.filter(|need| !need.bundles.is_empty()).collect();
    let (mut chosen, mut steps_left) = (vec![None; bundles.len()], MOST_STEPS);
    meet(&needs, &mut chosen, &mut steps_left);

    // Where no one credential answers a whole bundle, its revealed values stay in use, so that the checks name the split.
    let most_telling = |options: &Vec<Answer<'static>>| {
        *options.iter().find(|option| matches!(option, Answer::Revealed(_))).unwrap_or(&options[0])
    };
    let mut answers: Vec<_> = options.iter().map(most_telling).collect();
    for (bundle, chosen) in bundles.iter().zip(chosen) {
        let most_open = bundle.hidden_by.iter().min_by_key(|(_, hidden)| **hidden).map(|(at, _)| *at);
        for &question in &bundle.questions {
            let answer =
                chosen.or(most_open).and_then(|credential| option_on(&options[question], credential));
            answers[question] = answer.unwrap_or(answers[question]);
        }
    }
    answers
}

/// Gives bundles their credentials until every need is met, starting with the need that has the fewest ways left.
/// On failure `chosen` is as it was.
fn meet(needs: &[Need], chosen: &mut [Option<usize>], steps_left: &mut usize) -> bool {
    let unmet = needs
        .iter()
        .filter(|need| need.bundles.iter().all(|&bundle| chosen[bundle] != Some(need.credential)));
    let ways = |need: &&Need| need.bundles.iter().filter(|&&bundle| chosen[bundle].is_none()).count();
    let Some(need) = unmet.min_by_key(ways) else { return true };
    for &bundle in &need.bundles {
        if chosen[bundle].is_none() && *steps_left > 0 {
            *steps_left -= 1;
            chosen[bundle] = Some(need.credential);
            if meet(needs, chosen, steps_left) {
                return true;
            }
            chosen[bundle] = None;
        }
    }
    false
}

fn bundles(
    request: &PresentationRequest,
    questions: &[Question],
    options: &[Vec<Answer<'static>>],
) -> Vec<Bundle> {
    let sets = request.credential_sets();
    let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (at, question) in questions.iter().enumerate() {
        let set = sets.iter().position(|set| question.is_among(set));
        members.entry(set.unwrap_or(sets.len() + at)).or_default().push(at);
    }
    let bundle = |questions: Vec<usize>| {
        let hidden_by = |credential: usize| {
            let answers = questions.iter().map(|&question| option_on(&options[question], credential));
            let hidden = answers.map(|answer| Some(usize::from(matches!(answer?, Answer::Hidden(_)))));
            Some((credential, hidden.sum::<Option<usize>>()?))
        };
        let hidden_by =
            options[questions[0]].iter().filter_map(|first| hidden_by(first.credential()?)).collect();
        Bundle { questions, hidden_by }
    };
    members.into_values().map(bundle).collect()
}

fn needs(
    credential: usize,
    evidence: &Evidence,
    bundles: &[Bundle],
    questions: &[Question],
    options: &[Vec<Answer<'static>>],
) -> Vec<Need> {
    let mut able: Vec<_> =
        (0..bundles.len()).filter(|&bundle| bundles[bundle].hidden_by.contains_key(&credential)).collect();
    able.sort_by_key(|&bundle| bundles[bundle].hidden_by[&credential]);

    let (mut by_value, mut by_predicate) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, Vec<_>>::new());
    for &bundle in &able {
        for &question in &bundles[bundle].questions {
            if let Some(predicate) = questions[question].predicate() {
                by_predicate.entry(predicate).or_default().push(bundle);
            } else if matches!(option_on(&options[question], credential), Some(Answer::Revealed(_))) {
                for name in questions[question].names() {
                    by_value.entry(normalize(name)).or_default().push(bundle);
                }
            }
        }
    }
    let values = evidence.shown.keys().filter_map(|name| by_value.remove(name));
    let predicates = evidence.proof.predicates().filter_map(|predicate| by_predicate.remove(predicate));
    let need = |mut bundles: Vec<usize>| {
        bundles.dedup();
        Need { credential, bundles }
    };
    values.chain(predicates).chain([able]).map(need).collect()
}

fn option_on(options: &[Answer<'static>], credential: usize) -> Option<Answer<'static>> {
    options.iter().copied().find(|option| option.credential() == Some(credential))
}
