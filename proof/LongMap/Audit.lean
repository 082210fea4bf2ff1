import Lean
import LongMap.Theorems

/-!
Fails the build if any declaration of ours rests on more than Lean's three standard axioms, as
`sorry` and `native_decide` do. It also refuses a definition that may loop for ever, or that is
compiled from other code than the theorems are about.
-/

open Lean

def standardAxioms : List Name := [``propext, ``Classical.choice, ``Quot.sound]

/-- `while`, `repeat` and `partial_fixpoint` need no proof that they end. -/
def isUnboundedLoop (name : Name) : Bool := [``Loop, `Lean.Order].any (·.isPrefixOf name)

def audit (info : ConstantInfo) : CoreM Unit := do
  let env ← getEnv
  for used in ← collectAxioms info.name do
    unless standardAxioms.contains used do
      logError m!"{info.name} rests on the axiom {used}"
  if info matches .opaqueInfo _ || info.isUnsafe then
    logError m!"{info.name} is opaque, partial or unsafe"
  if info.value?.any (·.getUsedConstants.any isUnboundedLoop) then
    logError m!"{info.name} has a loop that may not end"
  if isExtern env info.name || (Compiler.getImplementedBy? env info.name).isSome then
    logError m!"{info.name} is compiled from other code than its definition"

run_meta do
  let env ← getEnv
  for file in ← System.FilePath.walkDir "LongMap" do
    let name := (file.withExtension "").components.foldl Name.str .anonymous
    if file.extension == "lean" && name != env.mainModule && (env.getModuleIdx? name).isNone then
      logError m!"{file} escapes the audit, for Theorems.lean does not import it"
  let mut theorems := 0
  for name in env.header.moduleNames, module in env.header.moduleData do
    if name.getRoot == `LongMap then
      module.constants.forM (audit ·)
      theorems := theorems + module.constNames.countP fun name =>
        name.getPrefix == `LongMap.Theorems && !name.isInternal
  logInfo m!"audited {theorems} theorems, and all that they rest on"
