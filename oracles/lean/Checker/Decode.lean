import Lean.Data.Json.Basic
import Checker.Check

/-!
From the JSON of docs/reference/certificates.md to a `Certificate`. The theorem holds for whatever
comes out, so a fault here can refuse a true claim but cannot prove a false one.
-/

open Lean (Json)
open Std

/-- The limits that can be tested only as the work goes on. -/
structure Limits where
  arcs : Nat
  depth : Nat
  sets : Nat

namespace Decode

def shaped {α : Type} (read : Except String α) : Checked α := read.mapError .malformed

def field {α : Type} (j : Json) (key : String) (read : Json → Checked α) : Checked α :=
  inPlace key (shaped (j.getObjVal? key) >>= read)

def text (j : Json) : Checked String := shaped j.getStr?

def int (j : Json) : Checked Int := shaped j.getInt?

def nat (j : Json) : Checked Nat := do
  let n ← int j
  require (0 ≤ n) "a number is negative"
  pure n.toNat

def positive (j : Json) : Checked Nat := do
  let n ← int j
  require (0 < n) "it must be positive"
  pure n.toNat

def list {α : Type} (read : Json → Checked α) (j : Json) : Checked (List α) := do
  (← shaped j.getArr?).toList.mapM read

/-- Takes triples of a state, an owner and a value, by rising owner. -/
def byState (entries : List (Nat × Nat × Nat)) : HashMap Nat (List (Nat × Nat)) :=
  (groupBy (·.1) entries).map fun _ group => group.map (·.2)

def cut (sink : Nat) (j : Json) : Checked (Nat × Potentials) := do
  let moats := (← field j "moats" (list (list nat))).zipIdx
  require (moats.all fun moat => !moat.1.isEmpty && moat.1.all (· < sink))
    "a moat is empty, or holds a state that is not listed"
  let entries := moats.flatMap fun (moat, number) => (HashSet.ofList moat).toList.map (·, number, 1)
  pure (← field j "value" nat,
    ⟨moats.map fun (moat, number) => (number, moat.headD 0), byState entries⟩)

def charges (sink : Nat) (j : Json) : Checked Charges := do
  let owners ← field j "terminals" (list nat)
  let states ← field j "states" (list nat)
  let values ← field j "values" (list nat)
  require (owners.length == states.length && values.length == states.length)
    "its three lists differ in length"
  require (states.all (· < sink) && owners.all (· < sink)) "a potential at no state"
  require (increasing (states.zipWith (· * sink + ·) owners))
    "potentials must rise by state, then by terminal"
  let cuts ← if (j.getObjVal? "cuts").isOk then field j "cuts" (list (cut sink)) else pure []
  let roots := (HashSet.ofList owners).toList.map fun t => (t, t)
  pure ⟨⟨roots, byState (states.zip (owners.zip values))⟩, cuts⟩

def step (sink : Nat) (j : Json) : Checked Step := do
  match ← field j "rule" text with
  | "bound" => .bound <$> charges sink j
  | "fix" => .fix <$> field j "cutoff" int <*> charges sink j
  | "split" => .split <$> field j "parts" (list (list nat))
  | "branch" => .branch <$> field j "state" nat
  | _ => throw (.malformed "no known rule")

/-- The graph's taxa, and its proof. -/
def graph (limits : Limits) (j : Json) : Checked (Array Nat × Method) := do
  let mut taxa := #[]
  let mut states : Array (Nat × Source) := #[]
  for entry in ← field j "states" (list (list nat)) do
    match entry with
    | [radius, taxon] =>
      states := states.push (radius, .row taxa.size)
      taxa := taxa.push taxon
    | [radius, one, other] => states := states.push (radius, .merge one other)
    | _ => throw (.malformed s!"state {states.size}: expected two or three integers")
  let steps ← (← field j "steps" (list pure)).zipIdx.mapM fun (j, number) =>
    inPlace s!"step {number}" (step states.size j)
  pure (taxa, .graph ⟨← field j "unit" positive, ← field j "precision" positive,
    states.toList, steps,
    limits.arcs, limits.depth⟩)

def prices (limits : Limits) (j : Json) : Checked (Array Nat × Method) := do
  let taxa ← field j "taxa" (list nat)
  let prices ← field j "prices" (list nat)
  require (taxa.length == prices.length) "taxa and prices differ in length"
  pure (taxa.toArray, .prices (← field j "unit" positive)
    ⟨← field j "precision" positive, prices.toArray, ← field j "margin" nat, limits.sets⟩)

def block (limits : Limits) (j : Json) : Checked BlockProof := do
  let (taxa, method) ← match ← field j "method" text with
    | "recurrence" => (·.toArray, .recurrence) <$> field j "taxa" (list nat)
    | "graph" => graph limits j
    | "prices" => prices limits j
    | _ => throw (.malformed "no known method")
  pure ⟨(← field j "characters" (list nat)).map ([·]), taxa, method⟩

def tree (j : Json) : Checked Tree := do
  let parents ← field j "parents" (list nat)
  let gains ← field j "gains" (list (list nat))
  require (parents.length == gains.length) "parents and gains differ in length"
  pure ⟨parents.zip gains, ← field j "placement" (list nat)⟩

def certificate (limits : Limits) (j : Json) : Checked Certificate := do
  ensure ([1, 2].contains (← field j "version" int))
    (.malformed "this checker reads versions 1 and 2")
  let blocks ← (← field j "blocks" (list pure)).zipIdx.mapM fun (j, number) =>
    inPlace s!"block {number}" (block limits j)
  pure ⟨← field j "tree" tree, ← field j "cost" int, blocks, ← field j "lower_bound" int⟩

end Decode
