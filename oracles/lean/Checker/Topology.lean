import Checker.Sums

/-!
Binary trees on taxa, and the gains of one character that such a tree needs: one for each taxon
that has it, less one for each fork whose two sides can share a gain.
-/

inductive Topology
  | leaf (taxon : Nat)
  | fork (left right : Topology)

/-- One character: which taxa have it, and which have a 0 for it. -/
structure Column where
  has : Nat → Bool
  forbids : Nat → Bool

namespace Topology

@[simp] def leaves : Topology → List Nat
  | leaf t => [t]
  | fork l r => l.leaves ++ r.leaves

def any (T : Topology) (p : Nat → Bool) : Bool := T.leaves.any p

@[simp] theorem any_leaf {t p} : (leaf t).any p = p t := by simp [any]

@[simp] theorem any_fork {l r p} : (fork l r).any p = (l.any p || r.any p) := by simp [any]

theorem any_iff {T : Topology} {p} : T.any p ↔ ∃ t ∈ T.leaves, p t := by simp [any]

theorem any_mono {S T : Topology} (h : S.leaves ⊆ T.leaves) (p) : S.any p → T.any p := by
  simp only [any_iff]
  exact fun ⟨t, ht, hp⟩ => ⟨t, h ht, hp⟩

theorem length_pos (T : Topology) : 0 < T.leaves.length := by
  induction T <;> simp; omega

/-- Some taxon has the character and all allow it, so it is gained above the whole clade. -/
def must (T : Topology) (k : Column) : Bool := T.any k.has && !T.any k.forbids

def gains : Topology → Column → Nat
  | leaf t, k => ((leaf t).must k).toNat
  | fork l r, k => l.gains k + r.gains k - (l.must k && r.must k).toNat

/-- Considers every case of a character at the two sides of a fork. -/
macro "fork_cases " l:term:max r:term:max k:term:max : tactic =>
  `(tactic| (
    simp only [must, any_fork]
    generalize any $l (Column.has $k) = a, any $l (Column.forbids $k) = b
    generalize any $r (Column.has $k) = c, any $r (Column.forbids $k) = d
    cases a <;> cases b <;> cases c <;> cases d <;> simp <;> omega))

theorem must_le_gains (T : Topology) (k : Column) : (T.must k).toNat ≤ T.gains k := by
  induction T with
  | leaf t => simp [gains]
  | fork l r hl hr => revert hl hr; rw [gains]; fork_cases l r k

theorem gains_fork (l r : Topology) (k : Column) :
    (fork l r).gains k + (l.must k && r.must k).toNat = l.gains k + r.gains k := by
  have := must_le_gains l k
  revert this; rw [gains]; cases l.must k <;> cases r.must k <;> simp <;> omega

theorem gains_congr {T : Topology} {j k : Column}
    (h : ∀ t ∈ T.leaves, j.has t = k.has t ∧ j.forbids t = k.forbids t) :
    T.gains j = T.gains k ∧ T.any j.has = T.any k.has ∧ T.any j.forbids = T.any k.forbids := by
  induction T with
  | leaf t => simp_all [gains, must]
  | fork l r hl hr =>
    rw [leaves, List.forall_mem_append] at h
    simp [gains, must, hl h.1, hr h.2]

/-- The taxa as a set, with taxon `t` at bit `t`. -/
def mask : Topology → Nat
  | leaf t => 2 ^ t
  | fork l r => l.mask ||| r.mask

theorem testBit_mask (T : Topology) (t : Nat) : T.mask.testBit t = decide (t ∈ T.leaves) := by
  induction T <;> simp [mask, Nat.testBit_two_pow, eq_comm, *]

/-- Each leaf is a different one of the first `n` taxa. -/
def Among (T : Topology) (n : Nat) : Prop := T.leaves.Nodup ∧ ∀ t ∈ T.leaves, t < n

theorem among_fork {l r : Topology} {n} :
    (fork l r).Among n ↔ l.Among n ∧ r.Among n ∧ ∀ t ∈ l.leaves, t ∉ r.leaves := by
  simp only [Among, leaves, List.nodup_append, List.forall_mem_append]
  grind

theorem among_of_perm {T : Topology} {n} (h : T.leaves.Perm (List.range n)) : T.Among n :=
  ⟨h.nodup_iff.2 List.nodup_range, fun _ ht => List.mem_range.1 (h.mem_iff.1 ht)⟩

theorem mask_of_perm {T : Topology} {n} (h : T.leaves.Perm (List.range n)) : T.mask = 2 ^ n - 1 :=
  Nat.eq_of_testBit_eq fun t => by simp [testBit_mask, h.mem_iff]

end Topology
