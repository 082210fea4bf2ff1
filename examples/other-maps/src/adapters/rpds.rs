use longmap_harness_core::adapter::pair;
use longmap_harness_core::{Adapter, Behavior, HeapKey, HeapValue, TraceHash, forward};
use rpds::{HashTrieMap, RedBlackTreeMap};

type Trie = HashTrieMap<HeapKey, HeapValue, archery::RcK, TraceHash>;
type Tree = RedBlackTreeMap<HeapKey, HeapValue>;

macro_rules! with_shared_methods {
    ($adapter:expr) => {
        forward!($adapter.persistent().declare(Behavior::InsertReplacesKey) => insert = insert_mut,
            remove = remove_mut, len = size, get, iter,
            is_empty, contains_key, get_mut, get_key_value, index, keys, values, collect, clone, eq)
    };
}

pub fn trie() -> Adapter<Trie, HeapKey, HeapValue> {
    let new = |setup: longmap_harness_core::Setup| Trie::new_with_hasher_and_ptr_kind(setup.hasher);
    with_shared_methods!(Adapter::<Trie, HeapKey, HeapValue>::new(new))
}

pub fn tree() -> Adapter<Tree, HeapKey, HeapValue> {
    forward!(with_shared_methods!(Adapter::<Tree, HeapKey, HeapValue>::new(|_| Tree::new()).sorted()) => range)
        .first_key_value(|map| map.first().map(pair))
        .last_key_value(|map| map.last().map(pair))
}
