//! The table of the methods that an adapter can have.

/// Gives each row to a macro: `trace::method` makes the enum `Method` of them, and
/// `adapter::methods` the methods of `Adapter`.
///
/// A row has the variant, the method's name, and the closure that calls it on one of std's maps,
/// with `{}` for the map's own name for it. A finding's program is printed from that closure. Most
/// rows go on with the signature of an adapter's closure, and how the engine's arguments reach it.
/// The others are added by hand.
///
/// A row's position is its bit in a serialised `Summary`, so new ones go last.
macro_rules! method_table {
    ($expand:ident) => { $expand! {
        /// Whether a key has a value.
        ContainsKey contains_key "|map, key| map.{}(&key)"
            [Fn(&M, K) -> bool] |f, map, args| f(map.shared(), K::for_lookup(args.key));
        /// Such as `|map, key, writer| writer.write(map.get_mut(&key)?)`.
        GetMut get_mut "|map, key, writer| map.{}(&key)"
            [Fn(&mut M, K, ValueWriter<V>) -> Option<Observed<V>>]
            |f, map, args| f(map.mutable(), K::for_lookup(args.key), ValueWriter::new(args.write));
        /// Such as `|map, key| map.get_key_value(&key).map(pair)`.
        GetKeyValue get_key_value "|map, key| map.{}(&key)"
            [Fn(&M, K) -> Option<Observed<(K, V)>>] |f, map, args| f(map.shared(), K::for_lookup(args.key));
        /// Such as `|map, key| map.remove_entry(&key).map(pair)`.
        RemoveEntry remove_entry "|map, key| map.{}(&key)"
            [Fn(&mut M, K) -> Option<Observed<(K, V)>>] |f, map, args| f(map.mutable(), K::for_lookup(args.key));
        /// Such as `|map, key| read(&map[&key])`. It must panic for an absent key.
        Index index "|map, key| map[&key]"
            [Fn(&M, K) -> Observed<V>] |f, map, args| Some(f(map.shared(), K::for_lookup(args.key)));
        /// It gets up to 4 keys, or 8, and fills in a result for each. It must panic if a key that
        /// has a value comes twice.
        GetDisjointMut get_disjoint_mut "|map, keys, found| map.{}(keys)"
            [Fn(&mut M, &[K], &mut dyn FnMut(Option<&mut V>))]
            |f, map, args| increment_each(args.keys, |keys, found| f(map.mutable(), keys, found));
        /// Removes every entry.
        Clear clear "|map| map.{}()" [Fn(&mut M)] |f, map, _| f(map.mutable());
        /// Such as `|map, mut keep| map.retain(|key, value| keep.ask(key, value))`.
        Retain retain "|map, predicate| map.{}(|key, value| predicate.ask(key, value))"
            [Fn(&mut M, Predicate<'_, K, V>)] |f, map, args| f(map.mutable(), args.predicate());
        /// Such as `|map, mut take| items!(map.extract_if(move |key, value| take.ask(key, value)))`.
        ExtractIf extract_if "|map, predicate| map.{}(|key, value| predicate.ask(key, value))"
            [for<'a> Fn(&'a mut M, Predicate<'a, K, V>) -> Items<'a, K, V, Entries>]
            |f, map, args| f(map.mutable(), args.predicate());
        /// The keys.
        Keys keys "|map| map.{}()" [Fn(&M) -> Items<'_, K, V, Keys>] |f, map, _| f(map.shared());
        /// The values.
        Values values "|map| map.{}()" [Fn(&M) -> Items<'_, K, V, Values>] |f, map, _| f(map.shared());
        /// The entries, with mutable values.
        IterMut iter_mut "|map| map.{}()"
            [Fn(&mut M) -> Items<'_, K, V, EntriesMut>] |f, map, _| f(map.mutable());
        /// The values, mutably.
        ValuesMut values_mut "|map| map.{}()"
            [Fn(&mut M) -> Items<'_, K, V, ValuesMut>] |f, map, _| f(map.mutable());
        /// Dropping the iterator must empty the map.
        Drain drain "|map| map.{}()" [Fn(&mut M) -> Items<'_, K, V, Entries>] |f, map, _| f(map.mutable());
        /// The entries, consuming the map.
        IntoIter into_iter "|map| map.{}()" [Fn(M) -> Items<'static, K, V, Entries>] |f, map, _| f(map.owned());
        /// The keys, consuming the map.
        IntoKeys into_keys "|map| map.{}()" [Fn(M) -> Items<'static, K, V, Keys>] |f, map, _| f(map.owned());
        /// The values, consuming the map.
        IntoValues into_values "|map| map.{}()" [Fn(M) -> Items<'static, K, V, Values>] |f, map, _| f(map.owned());
        /// Vacant and occupied entries. [`EntryPlan`] shows what `forward!(adapter => entry = Entry)` writes.
        Entry entry "|map, key, plan| map.entry(key)"
            [Fn(&mut M, K, EntryPlan<V>) -> Option<Observed<V>>]
            |f, map, args| f(map.mutable(), K::from_number(args.key), EntryPlan::new(&args));
        /// Such as `|map, key, value, writer| writer.write(map.entry(key).or_insert(value))`.
        OrInsert or_insert "|map, key, value, writer| map.entry(key).{}(value)"
            [Fn(&mut M, K, V, ValueWriter<V>) -> Option<Observed<V>>]
            |f, map, args| f(map.mutable(), K::from_number(args.key), V::new(args.value), ValueWriter::new(args.write));
        EntryRemove entry "|map, key| map.remove(&key)";
        /// Such as `|map, entries| map.extend(entries)`.
        Extend extend "|map, entries| map.{}(entries)"
            [Fn(&mut M, SourceIterator<'_, K, V>)] |f, map, args| f(map.mutable(), args.source());
        /// Such as `|entries| entries.collect()`.
        Collect collect "|entries| entries.collect()"
            [Fn(SourceIterator<'_, K, V>) -> M] |f, _, args| Reply::map(f(args.source()));
        /// Such as `|map| map.clone()`.
        Clone clone "|map| map.clone()" [Fn(&M) -> M] |f, map, _| Reply::map(f(map.shared()));
        /// Such as `|map, source| map.clone_from(source)`.
        CloneFrom clone_from "|map, other| map.{}(other)"
            [Fn(&mut M, &M)] |f, map, args| f(map.mutable(), args.other.shared());
        /// Such as `|a, b| a == b`. The order of insertion must not matter.
        Eq eq "|map, other| *map == *other" [Fn(&M, &M) -> bool] |f, map, args| f(map.shared(), args.other.shared());
        /// Reserves capacity for more entries.
        Reserve reserve "|map, size| map.{}(size)" [Fn(&mut M, usize)] |f, map, args| f(map.mutable(), args.size);
        TryReserve try_reserve "|map, size| map.{}(size)";
        /// Shrinks the capacity, but not below the given one.
        ShrinkTo shrink_to "|map, size| map.{}(size)" [Fn(&mut M, usize)] |f, map, args| f(map.mutable(), args.size);
        /// Gives back spare capacity.
        ShrinkToFit shrink_to_fit "|map| map.{}()" [Fn(&mut M)] |f, map, _| f(map.mutable());
        /// Such as `|map| map.first_key_value().map(pair)`.
        First first_key_value "|map| map.{}()" [Fn(&M) -> Option<Observed<(K, V)>>] |f, map, _| f(map.shared());
        /// The last entry.
        Last last_key_value "|map| map.{}()" [Fn(&M) -> Option<Observed<(K, V)>>] |f, map, _| f(map.shared());
        /// Such as `|map| map.pop_first().map(pair)`.
        PopFirst pop_first "|map| map.{}()" [Fn(&mut M) -> Option<Observed<(K, V)>>] |f, map, _| f(map.mutable());
        /// Removes the last entry.
        PopLast pop_last "|map| map.{}()" [Fn(&mut M) -> Option<Observed<(K, V)>>] |f, map, _| f(map.mutable());
        /// Such as `|map, bounds| items!(map.range(bounds))`. The bounds never cross.
        Range range "|map, bounds| map.{}(bounds)"
            [Fn(&M, (Bound<K>, Bound<K>)) -> Items<'_, K, V, Entries>] |f, map, args| f(map.shared(), args.bounds());
        /// A range, with mutable values.
        RangeMut range_mut "|map, bounds| map.{}(bounds)"
            [Fn(&mut M, (Bound<K>, Bound<K>)) -> Items<'_, K, V, EntriesMut>]
            |f, map, args| f(map.mutable(), args.bounds());
        /// Moves the entries from a key on into a new map.
        SplitOff split_off "|map, key| map.{}(&key)"
            [Fn(&mut M, K) -> M] |f, map, args| Reply::map(f(map.mutable(), K::for_lookup(args.key)));
        /// Moves the second map's entries into the first.
        Append append "|map, other| map.{}(other)"
            [Fn(&mut M, &mut M)] |f, map, args| f(map.mutable(), args.other.mutable());
        Persistent persistent "";
        CustomOp op "|map, given| map.{}(given.key, given.count, given.value)";
        // Stands for all the methods that only the built-in maps have.
        Builtin builtin "";
        /// Such as `|map, key, see| see(map.entry(key).key())`. An occupied entry must give the
        /// stored key. It needs `entry` or `or_insert` beside it.
        EntryKey entry_key "|map, key, see| map.entry(key).{}()"
            [Fn(&mut M, K, &mut dyn FnMut(&K))]
            |f, map, args| observe_key(|see| f(map.mutable(), K::from_number(args.key), see));
        /// Such as `|map, key, make, writer| writer.write(map.entry(key).or_insert_with(make))`. It
        /// needs `entry` or `or_insert` beside it.
        OrInsertWith or_insert_with "|map, key, make, writer| map.entry(key).{}(make)"
            [Fn(&mut M, K, &dyn Fn() -> V, ValueWriter<V>) -> Option<Observed<V>>]
            |f, map, args| f(map.mutable(), K::from_number(args.key), &|| make(args.value), ValueWriter::new(args.write));
        /// Such as `|map, key, modify| _ = map.entry(key).and_modify(modify)`. It needs `entry` beside it.
        AndModify and_modify "|map, key, modify| map.entry(key).{}(modify)"
            [Fn(&mut M, K, &mut dyn FnMut(&mut V))]
            |f, map, args| modify_with(args.write, |modify| f(map.mutable(), K::from_number(args.key), modify));
        Union union "|map, other| map.{}(other)";
        Intersection intersection "|map, other| map.{}(other)";
        Difference difference "|map, other| map.{}(other)";
        SymmetricDifference symmetric_difference "|map, other| map.{}(other)";
        BitOr bitor "|map, other| map | other";
        BitAnd bitand "|map, other| map & other";
        Sub sub "|map, other| map - other";
        BitXor bitxor "|map, other| map ^ other";
        BitOrAssign bitor_assign "|map, other| *map |= other";
        BitAndAssign bitand_assign "|map, other| *map &= other";
        SubAssign sub_assign "|map, other| *map -= other";
        BitXorAssign bitxor_assign "|map, other| *map ^= other";
        IsSubset is_subset "|map, other| map.{}(other)";
        IsSuperset is_superset "|map, other| map.{}(other)";
        IsDisjoint is_disjoint "|map, other| map.{}(other)";
        New new "|setup| Default::default()";
        Insert insert "|map, key, value| map.{}(key, value)";
        Get get "|map, key| map.{}(&key)";
        Remove remove "|map, key| map.{}(&key)";
        Len len "|map| map.{}()";
        /// Such as `|map| items!(map.iter())`, and so for each other iterator.
        Iter iter "|map| map.{}()" [Fn(&M) -> Items<'_, K, V, Entries>] |f, map, _| f(map.shared());
        Check check "|map| map.{}()";
        /// It must agree with `len`.
        IsEmpty is_empty "|map| map.{}()" [Fn(&M) -> bool] |f, map, _| f(map.shared());
        /// After `reserve`, it must cover what was asked.
        Capacity capacity "|map| map.{}()" [Fn(&M) -> usize] |f, map, _| f(map.shared());
        /// A forced rehash. It needs `shrink_to_fit` beside it, which the op `repack` otherwise calls.
        Repack repack "|map| map.{}()" [Fn(&mut M)] |f, map, _| f(map.mutable());
        // Makes calls on one entry until one of them consumes it.
        EntrySteps entry_steps "|map, key| map.entry(key)";
        TryRepack try_repack "|map| map.{}()";
        FallibleInsert fallible_insert "|map, key, value| map.{}(key, value)";
        Apply apply "|map, key, default| map.clone().with_default(default).apply(key)";
        MapValues map_values "|map, increment| map.{}(increment)";
        GetBatch get_batch "|map, keys| map.{}(keys)";
        GetDisjointUnchecked get_disjoint_unchecked_mut "|map, keys| unsafe { map.{}(keys) }";
    } };
}
