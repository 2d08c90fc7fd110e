//! All that a study asks to be watched, as the rows of one instance.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{
    runs::Runs,
    search::Search,
    service::{Service, StandIndex},
    shortfall::{Needs, Shortfall},
};
use crate::{
    error::{Error, Result},
    geometry::Point,
    scene::{Part, Scene, Stands, sight::Sight, weighed::Weighed},
    settings::WEIGHT_COLUMN,
    solve::instance::{Instance, Visibility},
};

/// A row is a target of one requirement, under that requirement's conditions.
pub(crate) struct Rows<'a> {
    /// One for each requirement that asks something.
    pub blocks: Vec<Block<'a>>,
    /// Empty with a single block, whose scene holds them.
    points: Vec<Point>,
    /// 0 where existing radars suffice, where no plan can serve, and where another row implies it.
    pub demands: Vec<u32>,
    /// 0 where no plan can serve. Empty if nothing may be left out and loss is not limited.
    pub weights: Vec<f64>,
    /// Under a limit on loss: for each existing radar, the rows that its failure may lose.
    pub at_risk: Vec<Vec<usize>>,
    /// Of each, at least one row must be met.
    pub runs: Vec<Range<usize>>,
    conditions: Vec<u32>,
    sights: Sights<'a>,
    index: StandIndex,
}

/// The rows of one requirement.
pub(crate) struct Block<'a> {
    pub part: Part<'a>,
    /// If only part need be watched, or loss is limited, its fairway has become targets.
    pub weighed: Weighed<'a>,
    pub rows: Range<usize>,
    /// The targets that no plan can serve.
    pub unserved: Vec<Shortfall>,
    /// All its weight, and what some plan can watch of that.
    pub total: f64,
    pub servable: f64,
    /// Tells of the gaps in tracking that no plan can close.
    pub open_gaps: Option<String>,
}

impl Block<'_> {
    pub fn is_partial(&self) -> bool {
        self.part.scene.model.is_partial()
    }
}

impl<'a> Rows<'a> {
    pub fn new(scene: &'a Scene, search: &Search) -> Result<Self> {
        let sights = Sights(scene.parts().iter().map(|part| part.scene.sight.as_ref()).collect());
        let (blocks, points, demands, weights, at_risk, runs, conditions, index) =
            Default::default();
        let mut rows =
            Self { blocks, points, demands, weights, at_risk, runs, conditions, sights, index };
        let parts = scene.asked();
        let limits_loss = scene.model.max_loss.is_some();
        let weighs = limits_loss || parts.iter().any(|part| part.scene.model.is_partial());
        for &part in &parts {
            rows.add(part, weighs, search).map_err(|error| part.blamed(error))?;
        }
        if parts.len() > 1 {
            let points = rows.blocks.iter().flat_map(|block| &block.weighed.scene.targets.points);
            rows.points = points.copied().collect();
            // An implied row is watched, but may still be lost.
            if !limits_loss {
                rows.drop_implied();
            }
        }
        Ok(rows)
    }

    fn add(&mut self, part: Part<'a>, weighs: bool, search: &Search) -> Result<()> {
        let is_partial = part.scene.model.is_partial();
        let limits_loss = part.scene.model.max_loss.is_some();
        let weighed = if is_partial || limits_loss {
            part.scene.weighed()
        } else {
            Weighed::whole(part.scene)
        };
        let (scene, targets) = (&*weighed.scene, &weighed.scene.targets);
        let Needs { mut demands, left_out: mut unserved } =
            self.service(scene).servable_needs(search)?;
        let mut weights = Vec::new();
        if weighs {
            weights.extend((0..demands.len()).map(|target| targets.weight(target)));
        }
        let total: f64 = weights.iter().sum();
        if (is_partial || limits_loss) && total == 0.0 {
            let cause =
                format!("there is no weight to watch: check {WEIGHT_COLUMN}, and the fairway");
            return Err(Error::setting(cause));
        }
        for target in unserved.iter().filter_map(Shortfall::target).filter(|_| weighs) {
            weights[target] = 0.0;
        }
        let rows = self.demands.len()..self.demands.len() + demands.len();
        // The rounds find for themselves what cannot be served of a whole fairway.
        unserved.retain(|it| is_partial || it.target().is_some_and(|at| at < weighed.own_targets));
        if limits_loss {
            self.at_risk.resize(scene.existing.len(), Vec::new());
            for (all, own) in self.at_risk.iter_mut().zip(scene.at_risk()) {
                all.extend(own.into_iter().map(|target| rows.start + target));
            }
        }
        let Runs { open, note: open_gaps } = Runs::new(&self.service(scene), &demands, &unserved)?;
        self.runs.extend(open.into_iter().map(|run| rows.start + run.start..rows.start + run.end));
        if part.condition > 0 {
            self.conditions.resize(rows.start, 0);
            self.conditions.resize(rows.end, part.condition as u32);
        }
        let servable = weights.iter().sum();
        self.demands.append(&mut demands);
        self.weights.append(&mut weights);
        self.blocks.push(Block { part, weighed, rows, unserved, total, servable, open_gaps });
        Ok(())
    }

    /// Takes the demand from each row that is met whenever a row of another requirement is: one
    /// that must be met, lies on the same point, is no easier to see and needs as many radars.
    fn drop_implied(&mut self) {
        let key = |Point { x, y, z }: Point| [x, y, z].map(f64::to_bits);
        for hard in self.blocks.iter().filter(|block| !block.is_partial()) {
            // In a run, a row with no demand would count as unwatched.
            let is_easier = |easy: &&Block| {
                easy.rows != hard.rows
                    && easy.part.scene.model.max_unseen.is_none()
                    && hard.part.is_as_hard(easy.part)
            };
            let mut easier = self.blocks.iter().filter(is_easier).peekable();
            let mut met = FxHashMap::default();
            if easier.peek().is_some() {
                met.extend(hard.rows.clone().map(|row| (key(self.points[row]), self.demands[row])));
            }
            for row in easier.flat_map(|easy| easy.rows.clone()) {
                if met.get(&key(self.points[row])).is_some_and(|&met| met >= self.demands[row]) {
                    self.demands[row] = 0;
                }
            }
        }
    }

    /// `stands` are the scene's own, or the same at other costs or ranges.
    pub fn instance<'b>(&'b self, scene: &'b Scene, stands: &'b Stands) -> Instance<'b> {
        let targets = match &self.blocks[..] {
            [only] => &only.weighed.scene.targets.points,
            _ => &self.points,
        };
        let hides = self.blocks.iter().any(|block| block.part.scene.sight.is_some());
        Instance {
            sight: (hides && scene.has_sites()).then_some(&self.sights),
            conditions: &self.conditions,
            ..Instance::new(stands, &scene.law, targets, &self.demands)
        }
    }

    /// What the stands can serve in the scene of a block.
    pub fn service<'b>(&'b self, scene: &'b Scene) -> Service<'b> {
        let service = Service::new(scene, &self.index, &[]);
        if scene.model.is_partial() { service.forgiving() } else { service }
    }

    /// None past the last row.
    pub fn block_of(&self, row: usize) -> Option<&Block<'a>> {
        self.blocks.get(self.blocks.partition_point(|block| block.rows.end <= row))
    }

    /// The weight that some plan can watch.
    pub fn servable(&self) -> f64 {
        self.blocks.iter().map(|block| block.servable).sum()
    }
}

/// The sight of each requirement, whose index is the condition.
struct Sights<'a>(Vec<Option<&'a Sight>>);

impl Visibility for Sights<'_> {
    fn seen_from(&self, stand: usize, target: Point, condition: u32) -> (Range<usize>, u64) {
        match self.0[condition as usize] {
            Some(sight) => Visibility::seen_from(sight, stand, target, 0),
            None => (stand..stand + 1, 1),
        }
    }
}
