/-!
# The problem, and what it means for a checker to be sound

This file imports nothing, and is all that you have to read. `Check.lean` ends with

    theorem check_sound : Sound check

for the function `check` that the program runs. `Example.lean` solves a matrix by these definitions.

A vertex of the hypercube is a natural number, whose bit `c` says whether it has character `c`.
-/

/-- Every character of `u` is a character of `v`. -/
def Below (u v : Nat) : Prop := ∀ c, u.testBit c → v.testBit c

/-- A row: its 1s, and its 1s and unknowns. Without unknowns, both are the same terminal. -/
structure Taxon where
  must : Nat
  allowed : Nat

/-- The hypercube has one dimension for each weight. With weights of 1, a cost counts arcs. -/
structure Matrix where
  weights : List Nat
  taxa : List Taxon

/-- The arc that leaves the vertex `tail` by gaining `character`. -/
structure Arc where
  tail : Nat
  character : Nat
deriving DecidableEq

def Arc.head (a : Arc) : Nat := a.tail ||| 2 ^ a.character

/-- An arc of the directed hypercube of dimension `m` turns one 0 into a 1. -/
def Arc.InCube (a : Arc) (m : Nat) : Prop :=
  a.tail < 2 ^ m ∧ a.character < m ∧ a.tail.testBit a.character = false

/-- Some path of these arcs leads from the zero vertex to the given one. -/
inductive Reaches (arcs : List Arc) : Nat → Prop
  | zero : Reaches arcs 0
  | step {a : Arc} : a ∈ arcs → Reaches arcs a.tail → Reaches arcs a.head

/-- A set of arcs in which the zero vertex reaches, for each taxon, a vertex that fits it. One with
no arc to spare is a Steiner arborescence. -/
structure Matrix.Solution (M : Matrix) (arcs : List Arc) : Prop where
  distinct : arcs.Nodup
  inCube : ∀ a ∈ arcs, a.InCube M.weights.length
  spans : ∀ t ∈ M.taxa, ∃ v, Reaches arcs v ∧ Below t.must v ∧ Below v t.allowed

/-- Each arc costs the weight of the character that it gains. -/
def Matrix.cost (M : Matrix) (arcs : List Arc) : Nat :=
  (arcs.map fun a => M.weights.getD a.character 0).sum

/-- The optimum lies between `lower` and `upper`. If they are equal, it is that number. -/
def Matrix.OptimumBetween (M : Matrix) (lower : Int) (upper : Nat) : Prop :=
  (∃ arcs, M.Solution arcs ∧ M.cost arcs ≤ upper) ∧
  (∀ arcs, M.Solution arcs → lower ≤ M.cost arcs)

/-- Whatever a certificate holds, the two bounds with which it is accepted are true. -/
def Sound {Certificate Failure : Type}
    (check : Matrix → Certificate → Except Failure (Int × Nat)) : Prop :=
  ∀ M certificate lower upper, check M certificate = .ok (lower, upper) →
    M.OptimumBetween lower upper
