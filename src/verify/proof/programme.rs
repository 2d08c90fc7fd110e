//! The arithmetic of a proof: an integer programme, and the steps that bound it.

use crate::plan::proof::{Prices, Runs, Step};

/// Each product in a bound is moved against the proof by this share, to outweigh rounding.
const SAFETY: f64 = 1e-12;

/// The sum of each variable times its coefficient is at least `least`.
#[derive(Clone, Default)]
pub(super) struct Constraint {
    pub terms: Vec<(usize, f64)>,
    pub least: f64,
}

/// Asks for the least value of whole variables, each from 0 to its `most`.
pub(super) struct Programme {
    pub objective: Vec<f64>,
    pub most: Vec<f64>,
    pub constraints: Vec<Constraint>,
}

/// The second case of a branching, and the programme as it was then.
struct Pending {
    constraint: Constraint,
    constraints: usize,
    most: Vec<f64>,
}

impl Programme {
    /// The bound that prices give, and each variable's reduced cost.
    pub fn bound(&self, prices: &Prices) -> Result<(f64, Vec<f64>), String> {
        let (mut bound, mut reduced) = (0.0, self.objective.clone());
        for &(number, price) in prices {
            let Constraint { terms, least } = self.constraint(number)?;
            if price < 0.0 {
                return Err(format!("constraint {number} has the negative price {price}"));
            }
            bound += price * (least - SAFETY * least.abs());
            for &(variable, coefficient) in terms {
                reduced[variable] -= price * (coefficient + SAFETY * coefficient.abs());
            }
        }
        bound +=
            reduced.iter().zip(&self.most).map(|(cost, most)| cost.min(0.0) * most).sum::<f64>();
        if !(bound.is_finite() && reduced.iter().all(|cost| cost.is_finite())) {
            return Err("the prices are too large to add up".into());
        }
        Ok((bound, reduced))
    }

    /// Follows the steps, which must leave no case without a bound that `suffices`.
    pub fn replay<'a>(
        mut self,
        steps: impl Iterator<Item = &'a Step>,
        suffices: impl Fn(f64) -> bool,
    ) -> Result<(), String> {
        let (mut pending, mut is_open) = (Vec::new(), true);
        for step in steps {
            match step {
                Step::Cut { add, divide } => self.constraints.push(self.cut(add, *divide)?),
                Step::Branch { variables, most } => {
                    let variables = members(variables, self.objective.len())?;
                    let side = |sign: f64, limit: f64| Constraint {
                        terms: variables.iter().map(|&variable| (variable, sign)).collect(),
                        least: sign * limit,
                    };
                    pending.push(Pending {
                        constraint: side(1.0, f64::from(*most) + 1.0),
                        constraints: self.constraints.len(),
                        most: self.most.clone(),
                    });
                    self.constraints.push(side(-1.0, f64::from(*most)));
                }
                Step::Prices(prices) => {
                    let (bound, reduced) = self.bound(prices)?;
                    if !suffices(bound) {
                        let variables = self.most.iter_mut().zip(reduced);
                        variables.filter(|(_, cost)| suffices(bound + cost)).for_each(
                            |(most, _)| {
                                *most = 0.0;
                            },
                        );
                    } else if let Some(Pending { constraint, constraints, most }) = pending.pop() {
                        self.constraints.truncate(constraints);
                        self.constraints.push(constraint);
                        self.most = most;
                    } else {
                        is_open = false;
                    }
                }
            }
        }
        if is_open { Err("its steps do not reach its bound in every case".into()) } else { Ok(()) }
    }

    /// A Chvátal-Gomory cut, in exact arithmetic.
    fn cut(&self, add: &[(u32, u16)], divide: u16) -> Result<Constraint, String> {
        let whole = |value: f64| match value as i32 {
            whole if f64::from(whole) == value => Ok(i128::from(whole)),
            _ => {
                Err(format!("a cut uses a constraint with {value}, which is no small whole number"))
            }
        };
        if divide == 0 {
            return Err("a cut divides by 0".into());
        }
        let (mut sums, mut least) = (vec![0; self.objective.len()], 0);
        for &(number, times) in add {
            let constraint = self.constraint(number)?;
            least += i128::from(times) * whole(constraint.least)?;
            for &(variable, coefficient) in &constraint.terms {
                sums[variable] += i128::from(times) * whole(coefficient)?;
            }
        }
        let rounded_up = |sum: i128| -(-sum).div_euclid(i128::from(divide)) as f64;
        let counts = |&(variable, sum): &(usize, i128)| sum != 0 && self.most[variable] > 0.0;
        let terms = sums.into_iter().enumerate().filter(counts);
        Ok(Constraint {
            terms: terms.map(|(variable, sum)| (variable, rounded_up(sum))).collect(),
            least: rounded_up(least),
        })
    }

    fn constraint(&self, number: u32) -> Result<&Constraint, String> {
        self.constraints
            .get(number as usize)
            .ok_or_else(|| format!("it has no constraint {number}"))
    }
}

/// The numbers of a set, which must be below `limit`.
pub(super) fn members(Runs(lengths): &Runs, limit: usize) -> Result<Vec<usize>, String> {
    let (mut members, mut start) = (Vec::new(), 0);
    for (index, &length) in lengths.iter().enumerate() {
        let end = start + length as usize;
        if end > limit {
            return Err(format!("a set runs to {end}, where only {limit} are on offer"));
        } else if index % 2 == 1 {
            members.extend(start..end);
        }
        start = end;
    }
    Ok(members)
}
