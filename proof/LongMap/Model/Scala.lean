/-! Scala's repack rule before and after the paper's fix, on the JVM's 32-bit `Int`. -/

namespace LongMap.Scala

abbrev Int := BitVec 32

def maxMask : Int := 0x3FFFFFFF

def grown (mask size vacant : Int) : Int :=
  if mask.sle (2 * (size + vacant)) ∧ !mask.slt (5 * vacant) then (mask <<< 1 + 1) &&& maxMask
  else mask

def halveWhile (condition : Int → Bool) (mask : Int) : Int :=
  if (8 : Int).slt mask ∧ condition mask then halveWhile condition (mask >>> 1) else mask
termination_by mask.toNat
decreasing_by
  have : mask ≠ 0 := by rintro rfl; simp_all
  bv_omega

/-- `8 * size` overflows. -/
def originalNewMask (mask size vacant : Int) : Int :=
  halveWhile (fun mask => (8 * size).slt mask) (grown mask size vacant)

/-- The paper's fix, which stops halving when the keys would no longer fit. -/
def computeNewMask (mask size vacant : Int) : Int :=
  halveWhile (fun mask => (8 * size).slt mask && size.sle ((mask.sshiftRight 1 &&& maxMask) + 1))
    (grown mask size vacant)

end LongMap.Scala
