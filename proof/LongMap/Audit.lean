import Lean
import LongMap.Theorems

/-!
Fails the build if any declaration of ours rests on more than Lean's three standard axioms, as
`sorry` and `native_decide` do. It also refuses each way for compiled code to differ from the
definition that the theorems are about, or to loop for ever.
-/

open Lean

def standardAxioms : List Name := [``propext, ``Classical.choice, ``Quot.sound]

def audit (info : ConstantInfo) : CoreM Unit := do
  let env ← getEnv
  for used in ← collectAxioms info.name do
    unless standardAxioms.contains used do
      logError m!"{info.name} rests on the axiom {used}"
  if info matches .opaqueInfo _ || info.isUnsafe then
    logError m!"{info.name} is opaque, partial or unsafe"
  if isExtern env info.name || (Compiler.getImplementedBy? env info.name).isSome then
    logError m!"{info.name} is compiled from other code than its definition"

run_meta do
  let env ← getEnv
  let mut theorems := 0
  for name in env.header.moduleNames, module in env.header.moduleData do
    if name.getRoot == `LongMap then
      module.constants.forM (audit ·)
      theorems := theorems + module.constNames.countP fun name =>
        name.getPrefix == `LongMap.Theorems && !name.isInternal
  logInfo m!"audited {theorems} theorems, and all that they rest on"
