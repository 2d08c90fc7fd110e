//! Random rivers, a few units wide, that run from x = 0 to x = `length`.

use fastrand::Rng;
use riparian::Bank;

use crate::{case::River, plane::Xy};

/// Random numbers that are whole if the case is to be full of ties.
pub struct Dice {
    pub random: Rng,
    pub grid: bool,
    pub length: f64,
}

impl Dice {
    pub fn real(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.random.f64()
    }

    pub fn number(&mut self, low: f64, high: f64) -> f64 {
        let value = self.real(low, high);
        if self.grid { value.round() } else { value }
    }

    pub fn pick<Item: Copy>(&mut self, items: &[Item]) -> Item {
        items[self.random.usize(..items.len())]
    }

    pub fn one_in(&mut self, count: u32) -> bool {
        self.random.u32(..count) == 0
    }

    pub fn point(&mut self) -> Xy {
        [self.number(0.0, self.length), self.number(-0.6, 4.6)]
    }

    /// A closed ring in no special position.
    pub fn blob(&mut self, [x, y]: Xy, radius: f64) -> Vec<Xy> {
        let start = self.real(0.0, 6.0);
        let mut corner = |turn: f64| {
            let ((sin, cos), reach) = ((start + turn).sin_cos(), radius * self.real(0.6, 1.0));
            [x + reach * cos, y + reach * sin]
        };
        closed([0.0, 1.6, 3.1, 4.7].map(&mut corner).to_vec())
    }

    pub fn strip(&mut self, may_pick_bank: bool) -> River {
        let bank = self.pick(&[None, None, Some(Bank::Lower), Some(Bank::Upper)]);
        River::Strip {
            width: self.pick(&[4.0, 4.0, 2.0, 0.0]),
            bank: bank.filter(|_| may_pick_bank),
        }
    }

    /// Bends, with an island, a fork or a bend that nearly touches itself.
    pub fn lines(&mut self) -> River {
        let (mut lower, upper) = (self.bank(-1.4, 1.0), self.bank(3.0, 5.4));
        let (end, middle) = (self.length, self.length / 2.0);
        let extra = match self.random.u32(..5) {
            0 => Some(self.island()),
            1 => Some(vec![[end + 1.0, 3.0], [middle, 2.0], [end + 1.0, 1.0]]),
            2 => {
                let gap = self.pick(&[0.3, 1e-3, 1e-7]);
                let back: Vec<Xy> = lower.iter().rev().map(|&[x, y]| [x, y - gap]).collect();
                lower.extend(back);
                None
            }
            3 => return River::Lines(vec![lower]),
            _ => None,
        };
        River::Lines([lower, upper].into_iter().chain(extra).collect())
    }

    pub fn water(&mut self) -> River {
        let (mut shore, upper) = (self.bank(-1.4, 0.9), self.bank(3.6, 5.4));
        shore.extend(upper.into_iter().rev());
        let island = self.random.bool().then(|| self.island());
        River::Water([closed(shore)].into_iter().chain(island).collect())
    }

    fn bank(&mut self, low: f64, high: f64) -> Vec<Xy> {
        let step = self.pick(&[1.0, 2.0, 4.0]);
        let xs = (0..=(self.length / step).ceil() as u32).map(|index| f64::from(index) * step);
        xs.map(|x| [x, self.number(low, high)]).collect()
    }

    fn island(&mut self) -> Vec<Xy> {
        let x = self.number(2.0, self.length - 2.0);
        closed(vec![[x - 1.0, 2.0], [x, 3.0], [x + 1.0, 2.0], [x, 1.5]])
    }
}

fn closed(mut ring: Vec<Xy>) -> Vec<Xy> {
    ring.push(ring[0]);
    ring
}
