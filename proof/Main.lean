import Std.Data.HashMap
import LongMap.Model.Map

/-!
The model as a program, which `link/src/protocol.rs` talks to through a pipe. That file has the
format. Nothing here is proved: it decodes calls, hands each to `step`, and encodes what comes back.
-/

open LongMap

abbrev Value := UInt64

/-- The model of one Rust map. -/
structure Map where
  isFixed : Bool := false
  table : Table Value := IntMap.new
  /-- What the Rust map's hasher gives for each key so far. -/
  hashes : Std.HashMap Key UInt64 := {}

def wordAt (bytes : ByteArray) (index : Nat) : UInt64 :=
  Nat.foldRev 8 (fun byte _ word => word <<< 8 ||| bytes[8 * index + byte]!.toUInt64) 0

def ByteArray.pushWord (bytes : ByteArray) (word : UInt64) : ByteArray :=
  Nat.fold 8 (fun byte _ bytes => bytes.push (word >>> (8 * byte.toUInt64)).toUInt8) bytes

/-! ## Calls -/

def decodeOp (t : Table Value) (code : UInt64) (key : Key) (number : UInt64) : IO (Op 64 Value) :=
  match code with
  | 2 => pure (.get key)
  | 3 => pure (.containsKey key)
  | 4 => pure (.insert key number)
  | 5 => pure (.remove key)
  | 6 => pure .clear
  | 7 => pure (.entry key)
  | 8 => pure .repack
  | 9 => pure (.reserve number.toBitVec)
  -- In a map that has keys, `extend` expects half of those that its source promises to be new.
  | 10 => pure (.expect (if t.len = 0 then number else (number + 1) / 2).toBitVec)
  | 11 => pure (.shrinkTo number.toBitVec)
  | _ => throw (.userError s!"no call has the code {code}")

/-- A trace asks for room that any machine has, or else for more than any has. -/
def envFor : Op 64 Value → Env
  | .reserve additional => { hasMemory := additional.toNat < 2 ^ 40 }
  | _ => {}

def totalDistance (hasher : Hasher) (t : Table Value) : Nat :=
  Nat.fold t.slots (init := 0) fun slot _ total =>
    match t.read slot with
    | .live key _ => total + firstStep (hasher key) t.slots (· = slot)
    | _ => total

/-- The table after the hasher has panicked, with the keys `distance` probes from home in all.
Rust cannot say how far a purge got. But each move lowers that distance, so a binary search finds
the point. -/
def interrupted (hasher : Hasher) (t : Table Value) (distance : Nat)
    (step : Env → Result Value (Output Value × Table Value)) : Table Value := Id.run do
  let stoppedAfter visits :=
    match step { panicsAt := fun pass slot => pass * t.slots + slot = visits } with
    | .error (.hasherPanicked, stopped) => some stopped
    | _ => none
  let isTooEarly visits := (stoppedAfter visits).any (totalDistance hasher · > distance)
  let mut low := 0
  let mut high := t.slots + 1
  while isTooEarly high do high := 2 * high
  while low < high do
    let middle := (low + high) / 2
    if isTooEarly middle then low := middle + 1 else high := middle
  -- A panic anywhere but in a purge changes nothing.
  return (stoppedAfter low).getD t

/-! ## Answers -/

def ByteArray.pushOutput (bytes : ByteArray) : Output Value → ByteArray
  | .done => (bytes.pushWord 0).pushWord 0
  | .flag flag => (bytes.pushWord 1).pushWord flag.toUInt64
  | .value none => (bytes.pushWord 2).pushWord 0
  | .value (some value) => (bytes.pushWord 3).pushWord value
  | .count count => (bytes.pushWord 3).pushWord count.toUInt64

def ByteArray.pushFailure (bytes : ByteArray) (distance : UInt64) : Failure → ByteArray
  | .full => (bytes.pushWord 4).pushWord 0
  | .capacityOverflow | .outOfMemory => (bytes.pushWord 5).pushWord 0
  | .hasherPanicked => (bytes.pushWord 6).pushWord distance

def ByteArray.pushState (bytes : ByteArray) (map : Map) : ByteArray :=
  let t := map.table
  let room := if map.isFixed then t.slots - t.size else IntMap.room t
  let counts := [t.slots, t.len, t.vacant, t.len + room]
  let bytes := counts.foldl (·.pushWord ·.toUInt64) bytes
  Nat.fold t.places.size (init := bytes) fun place _ bytes =>
    let push isLive (key : Key) value :=
      (((bytes.pushWord place.toUInt64).pushWord isLive).pushWord key.toUInt64).pushWord value
    match t.read place with
    | .live key value => push 1 key value
    | .tombstone => if place < t.slots then push 0 0 0 else bytes
    | .empty => bytes

/-! ## The main loop -/

def callWords : Nat := 5

/-- Makes the call that starts at word `first`, and adds its answer. -/
def call (request : ByteArray) (first : Nat) : Map → ByteArray → IO (Map × ByteArray)
  | { isFixed, table, hashes }, answers => do
    let (code, key) := (wordAt request first, (wordAt request (first + 1)).toInt64)
    let (hash, number) := (wordAt request (first + 2), wordAt request (first + 3))
    let panic := wordAt request (first + 4)
    if code = 0 then
      let .ok table := IntMap.withCapacity 64 {} number.toBitVec
        | throw (.userError s!"no table has a capacity of {number}")
      return ({ table }, answers.pushOutput .done)
    if code = 1 then
      return ({ isFixed := true, table := Table.new number.toNat }, answers.pushOutput .done)
    if code = 12 then
      return ({ isFixed, table, hashes }, answers.pushOutput (.count (max table.floor 16)))
    -- No table reads the top bit, and with it Lean would compute on big integers.
    let hashes := hashes.insert key (hash <<< 1 >>> 1)
    let hasher key := hashes.getD key 0
    let op ← decodeOp table code key number
    let step env table :=
      if isFixed then FixedIntMap.step hasher env table op else IntMap.step 64 hasher env table op
    if panic ≠ 0 then
      let table := interrupted hasher table (panic.toNat - 1) (step · table)
      let distance := (totalDistance hasher table).toUInt64
      return ({ isFixed, table, hashes }, answers.pushFailure distance .hasherPanicked)
    match step (envFor op) table with
    | .ok (output, table) => return ({ isFixed, table, hashes }, answers.pushOutput output)
    | .error (failure, table) => return ({ isFixed, table, hashes }, answers.pushFailure 0 failure)

/-- It ends when its input does. -/
def serve : IO Unit := do
  let (input, output) := (← IO.getStdin, ← IO.getStdout)
  let mut maps : Std.HashMap UInt64 Map := {}
  repeat
    let head ← input.read 16
    if head.size < 16 then break
    let (id, calls) := (wordAt head 0, (wordAt head 1).toNat)
    let request ← input.read (8 * callWords * calls).toUSize
    if request.size < 8 * callWords * calls then break
    -- With no second reference to a table, Lean changes it in place.
    let mut map := maps.getD id {}
    maps := maps.erase id
    let mut answers := ByteArray.empty
    for index in [:calls] do
      (map, answers) ← call request (callWords * index) map answers
    answers := answers.pushState map
    maps := maps.insert id map
    output.write (ByteArray.empty.pushWord answers.size.toUInt64)
    output.write answers
    output.flush

/-- The repack policy alone, at sizes that no table can have. For each line of a mask, a size, a
count of tombstones and a count of more keys, it prints the three masks, with 0 for `none`. -/
def answerPolicy : IO Unit := do
  for line in ← (← IO.getStdin).lines do
    let [mask, size, vacant, more] := (line.splitOn " ").map (BitVec.ofNat 64 ·.toNat!)
      | throw (.userError s!"not four numbers: {line}")
    let masks := [Policy.nextMask mask size vacant, Policy.maskForCapacity more,
      Policy.maskForReserve mask size vacant more]
    IO.println (masks.map (·.elim 0 BitVec.toNat))

def main : List String → IO Unit
  | [] => serve
  | ["policy"] => answerPolicy
  | _ => throw (.userError "usage: model [policy]")
