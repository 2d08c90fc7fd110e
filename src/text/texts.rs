//! A column of text.

/// Many short texts in one buffer, since there may be ten million of them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Texts {
    buffer: String,
    ends: Vec<usize>,
}

impl Texts {
    pub fn push(&mut self, text: &str) {
        self.buffer.push_str(text);
        self.ends.push(self.buffer.len());
    }

    /// Adds empty texts until there are `count`.
    pub fn pad(&mut self, count: usize) {
        self.ends.resize(count, self.buffer.len());
    }

    /// Whether the column is absent.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn append(&mut self, more: &Self) {
        self.ends.extend(more.ends.iter().map(|end| end + self.buffer.len()));
        self.buffer.push_str(&more.buffer);
    }

    /// Keeps the texts that are marked in `kept`.
    pub fn retain(&mut self, kept: &[bool]) {
        let all = std::mem::take(self);
        for index in (0..all.ends.len()).filter(|&index| kept[index]) {
            self.push(all.get(index).unwrap_or_default());
        }
    }

    /// The text at `index`, unless it is empty or the column is absent.
    pub fn get(&self, index: usize) -> Option<&str> {
        let end = *self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        (start < end).then(|| &self.buffer[start..end])
    }
}
