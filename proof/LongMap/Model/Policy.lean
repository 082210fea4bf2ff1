/-! The repack policy, as in `src/policy.rs`. A `BitVec w` is a `usize` of `w` bits, which wraps. -/

namespace LongMap.Policy

variable {w : Nat}

def minMask : BitVec w := 7

def maxMask : BitVec w := BitVec.allOnes w >>> 1

def loadLimit (mask : BitVec w) : BitVec w := mask / 2

def checkedAdd (a b : BitVec w) : Option (BitVec w) :=
  if a.uaddOverflow b then none else some (a + b)

def saturatingAdd (a b : BitVec w) : BitVec w := (checkedAdd a b).getD (BitVec.allOnes w)

def nextPowerOfTwo (a : BitVec w) : BitVec w :=
  if a.toNat ≤ 1 then 1 else BitVec.twoPow w ((a.toNat - 1).log2 + 1)

def isWithinLimit (mask size vacant : BitVec w) : Bool := saturatingAdd size vacant ≤ loadLimit mask

def isWorthSweeping (mask vacant : BitVec w) : Bool := vacant > mask / 5

def doubled (mask : BitVec w) : Option (BitVec w) :=
  if mask < maxMask then some (2 * mask + 1) else none

def halveWhileSparse (size mask : BitVec w) : BitVec w :=
  if mask > minMask ∧ size < mask >>> 3 then halveWhileSparse size (mask >>> 1) else mask
termination_by mask.toNat
decreasing_by simp only [GT.gt, BitVec.lt_def, BitVec.toNat_ushiftRight] at *; omega

/-- The mask after a repack. A key that is coming in counts in `size`. -/
def nextMask (mask size vacant : BitVec w) : Option (BitVec w) :=
  let mustGrow := !isWithinLimit mask size vacant && !isWorthSweeping mask vacant
  (if mustGrow then doubled mask else some mask).map (halveWhileSparse size)

/-- The smallest mask whose limit is at least `capacity`. -/
def maskForCapacity (capacity : BitVec w) : Option (BitVec w) :=
  if capacity > loadLimit maxMask then none
  else some ((nextPowerOfTwo (2 * capacity + 1) - 1) ||| minMask)

/-- The mask for a table that lacks room for `additional` more keys. -/
def maskForReserve (mask size vacant additional : BitVec w) : Option (BitVec w) := do
  let needed ← maskForCapacity (← checkedAdd size additional)
  let floor ← if isWorthSweeping mask vacant then some mask else doubled mask
  if needed < floor then floor else needed

end LongMap.Policy
