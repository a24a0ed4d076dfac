import Checker.Bridge

/-!
The definitions of `Statement.lean` at work, without the checker: the taxa 110, 011 and 101 have a
solution of 5 arcs, and none of 4.
-/

open Topology

def triangle : Matrix := ⟨[1, 1, 1], [⟨0b011, 0b011⟩, ⟨0b110, 0b110⟩, ⟨0b101, 0b101⟩]⟩

/-- The first two taxa share the gain of character 1. -/
def fiveArcs : List Arc := [⟨0b000, 1⟩, ⟨0b010, 0⟩, ⟨0b010, 2⟩, ⟨0b000, 0⟩, ⟨0b001, 2⟩]

theorem fiveArcs_solves : triangle.Solution fiveArcs where
  distinct := by decide
  inCube := by simp only [Arc.InCube]; decide
  spans := by
    have two (c d : Nat) (first : ⟨0, c⟩ ∈ fiveArcs) (second : ⟨Arc.head ⟨0, c⟩, d⟩ ∈ fiveArcs) :=
      Reaches.step second (.step first .zero)
    simp only [triangle, List.forall_mem_cons]
    exact ⟨⟨_, two 1 0 (by decide) (by decide), fun _ => id, fun _ => id⟩,
      ⟨_, two 1 2 (by decide) (by decide), fun _ => id, fun _ => id⟩,
      ⟨_, two 0 2 (by decide) (by decide), fun _ => id, fun _ => id⟩, nofun⟩

theorem triangle_needs_five {arcs} (solves : triangle.Solution arcs) : 5 ≤ triangle.cost arcs := by
  -- Each taxon is named by its vertex.
  let column (c : Nat) : Column := ⟨(·.testBit c), (!·.testBit c)⟩
  obtain ⟨T, leaves, cheap⟩ := exists_topology column (arcs := arcs) (taxa := [3, 6, 5]) nofun
    fun t ht =>
      have ⟨v, reached, above, below⟩ := solves.spans ⟨t, t⟩ (by simpa [triangle] using ht)
      ⟨v, reached, fun c => ⟨above c, by simpa [column] using below c⟩⟩
  have every_arc : uses arcs 0 + uses arcs 1 + uses arcs 2 ≤ triangle.cost arcs := by
    simp only [uses, Matrix.cost, ← sum_eq, ← sum_add]
    exact sum_le_sum fun a _ => by rcases a with ⟨_, _ | _ | _ | _⟩ <;> simp [triangle]
  suffices 5 ≤ T.gains (column 0) + T.gains (column 1) + T.gains (column 2) by
    have := cheap 0; have := cheap 1; have := cheap 2; omega
  have one {S : Topology} (h : S.leaves.length < 2) : ∃ t, S = leaf t := by
    rcases S with t | ⟨l, r⟩
    · exact ⟨t, rfl⟩
    · have := l.length_pos; have := r.length_pos; simp at h; omega
  obtain ⟨x, y, z, shape⟩ : ∃ x y z, T = fork (leaf x) (fork (leaf y) (leaf z)) ∨
      T = fork (fork (leaf x) (leaf y)) (leaf z) := by
    have three : T.leaves.length = 3 := leaves.length_eq
    rcases T with _ | ⟨x | ⟨a, b⟩, z | ⟨c, d⟩⟩ <;> simp at three
    · have := c.length_pos; have := d.length_pos
      obtain ⟨⟨y, rfl⟩, z, rfl⟩ := And.intro (@one c (by omega)) (@one d (by omega))
      exact ⟨x, y, z, .inl rfl⟩
    · have := a.length_pos; have := b.length_pos
      obtain ⟨⟨x, rfl⟩, y, rfl⟩ := And.intro (@one a (by omega)) (@one b (by omega))
      exact ⟨x, y, z, .inr rfl⟩
    · have := a.length_pos; have := b.length_pos; have := c.length_pos; have := d.length_pos; omega
  rcases shape with rfl | rfl <;> clear cheap <;>
    have hx := leaves.subset (a := x) (by simp) <;> have hy := leaves.subset (a := y) (by simp) <;>
    have hz := leaves.subset (a := z) (by simp) <;> revert leaves <;> revert z <;> revert y <;>
    revert x <;> decide

theorem triangle_optimum : triangle.OptimumBetween 5 5 :=
  ⟨⟨fiveArcs, fiveArcs_solves, by decide⟩,
    fun _ solves => Int.ofNat_le.2 (triangle_needs_five solves)⟩
