//! A map whose entries end with their block, and which remembers what it held at any time.

use std::borrow::Borrow;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

#[derive(Debug)]
pub(crate) struct Scoped<K, V> {
    /// For each key, its values and the times from which they hold.
    history: FxHashMap<K, Vec<(u32, Option<V>)>>,
    undo: Vec<(K, Option<V>)>,
}

impl<K, V> Default for Scoped<K, V> {
    fn default() -> Self {
        Scoped { history: FxHashMap::default(), undo: Vec::new() }
    }
}

impl<K: Clone + Eq + Hash, V: Clone> Scoped<K, V> {
    pub(crate) fn is_empty(&self) -> bool {
        self.undo.is_empty()
    }

    pub(crate) fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.history.get(key)?.last()?.1.as_ref()
    }

    pub(crate) fn get_at<Q: Eq + Hash + ?Sized>(&self, key: &Q, time: u32) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        let values = self.history.get(key)?;
        values[..values.partition_point(|(since, _)| *since <= time)].last()?.1.as_ref()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        self.history.iter().filter_map(|(key, values)| Some((key, values.last()?.1.as_ref()?)))
    }

    /// Times never decrease.
    pub(crate) fn insert(&mut self, key: K, value: V, time: u32) {
        self.undo.push((key.clone(), self.get(&key).cloned()));
        self.set(key, Some(value), time);
    }

    fn set(&mut self, key: K, value: Option<V>, time: u32) {
        let values = self.history.entry(key).or_default();
        values.pop_if(|(since, _)| *since == time);
        values.push((time, value));
    }

    pub(crate) fn mark(&self) -> usize {
        self.undo.len()
    }

    /// Takes back what was inserted since `mark`.
    pub(crate) fn restore(&mut self, mark: usize, time: u32) {
        while self.undo.len() > mark
            && let Some((key, value)) = self.undo.pop()
        {
            self.set(key, value, time);
        }
    }

    /// Keeps the keys that ever had a wanted value. Nothing can be restored afterwards.
    pub(crate) fn retain(&mut self, wanted: impl Fn(&K, &V) -> bool) {
        self.undo = Vec::new();
        self.history.retain(|key, values| values.iter().flat_map(|(_, it)| it).any(|it| wanted(key, it)));
    }
}

impl<K: Hash + Ord, V: Hash> Hash for Scoped<K, V> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut entries: Vec<_> = self.history.iter().collect();
        entries.sort_unstable_by_key(|(key, _)| *key);
        entries.hash(state);
    }
}
