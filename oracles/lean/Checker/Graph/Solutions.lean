import Checker.Sums

/-!
Solutions on an ancestor graph. Its arcs are called edges here, to tell them from the hypercube's.
A solution is listed so that each edge leads to the sink or to the tail of a later edge. Every
argument about solutions is then an induction on that list.
-/

structure Edge where
  tail : Nat
  head : Nat
  cost : Nat
deriving DecidableEq, Hashable

def Routes (sink : Nat) (l : List Edge) (v : Nat) : Prop := v = sink ∨ ∃ e ∈ l, e.tail = v

def Closed (sink : Nat) : List Edge → Prop
  | [] => True
  | e :: l => Routes sink l e.head ∧ Closed sink l

/-- Some of the edges `E` lead all of `terminals` to the sink, at no more than this cost. -/
def Joins (sink : Nat) (E : List Edge) (terminals : List Nat) (cost : Nat) : Prop :=
  ∃ l, l ⊆ E ∧ Closed sink l ∧ (∀ t ∈ terminals, Routes sink l t) ∧ sum l (·.cost) ≤ cost

variable {sink v c d : Nat} {e : Edge} {l E F : List Edge} {T U J K J' K' : List Nat}

@[simp] theorem routes_nil : Routes sink [] v ↔ v = sink := by simp [Routes]

theorem routes_cons : Routes sink (e :: l) v ↔ e.tail = v ∨ Routes sink l v := by
  simp [Routes, or_left_comm]

theorem Joins.mono (h : Joins sink E T c) (fewer : U ⊆ T) (more : c ≤ d) : Joins sink E U d :=
  h.imp fun _ ⟨a, b, routed, cheap⟩ => ⟨a, b, fun t ht => routed t (fewer ht), by omega⟩

/-- Along the way to the sink, the drops of a potential add up to at least its value. -/
theorem Closed.potential_le (h : Closed sink l) (π : Nat → Nat) (zero : π sink = 0)
    (routed : Routes sink l v) : π v ≤ sum l fun e => π e.tail - π e.head := by
  induction l generalizing v with
  | nil => simp_all
  | cons e l ih =>
    rw [sum_cons]
    rcases routes_cons.1 routed with rfl | later
    · have := ih h.2 h.1; omega
    · have := ih h.2 later; omega

/-- Each edge may be replaced by one with the same tail, and the same head or the sink. -/
theorem Joins.replace (h : Joins sink E T c) (unit : Nat) (swap : ∀ e ∈ E, ∃ f ∈ F,
    f.tail = e.tail ∧ (f.head = e.head ∨ f.head = sink) ∧ unit * f.cost ≤ e.cost) :
    ∃ d, Joins sink F T d ∧ unit * d ≤ c := by
  obtain ⟨l, sub, closed, routed, cheap⟩ := h
  suffices ∃ k, k ⊆ F ∧ Closed sink k ∧ (∀ v, Routes sink l v → Routes sink k v) ∧
      unit * sum k (·.cost) ≤ sum l (·.cost) from
    let ⟨k, a, b, keeps, less⟩ := this
    ⟨_, ⟨k, a, b, fun t ht => keeps t (routed t ht), Nat.le_refl _⟩, by omega⟩
  clear routed cheap
  induction l with
  | nil => exact ⟨[], by simp [Closed]⟩
  | cons e l ih =>
    rw [List.cons_subset] at sub
    obtain ⟨k, a, b, keeps, less⟩ := ih sub.2 closed.2
    obtain ⟨f, mem, tail, head, cost⟩ := swap e sub.1
    refine ⟨f :: k, List.cons_subset.2 ⟨mem, a⟩, ⟨head.elim (· ▸ keeps _ closed.1) .inl, b⟩, ?_, ?_⟩
    · simp only [routes_cons, tail]; exact fun v h => h.imp_right (keeps v)
    · simp only [sum_cons, Nat.mul_add]; omega

/-- Only the edges on paths from the terminals are needed, and each such path is short. -/
theorem Closed.prune {length : Edge → Nat} {below above : Nat → Nat} {far : Nat}
    (closed : Closed sink l) (zero : above sink = 0)
    (metric : ∀ e ∈ l,
      below e.head ≤ below e.tail + length e ∧ above e.tail ≤ length e + above e.head)
    (P : Nat → Prop) (routed : ∀ t, P t → Routes sink l t ∧ below t + sum l length < far) :
    ∃ k, (∀ e ∈ k, e ∈ l ∧ below e.tail + length e + above e.head < far) ∧ Closed sink k ∧
      (∀ t, P t → Routes sink k t) ∧ sum k (·.cost) ≤ sum l (·.cost) := by
  induction l generalizing P with
  | nil => exact ⟨[], by simp, trivial, fun t ht => (routed t ht).1, by simp⟩
  | cons e l ih =>
    rw [List.forall_mem_cons] at metric
    have others : ∀ t, P t → e.tail ≠ t → Routes sink l t ∧ below t + sum l length < far :=
      fun t ht ne => ⟨(routes_cons.1 (routed t ht).1).resolve_left ne,
        by have := (routed t ht).2; rw [sum_cons] at this; omega⟩
    by_cases needed : P e.tail
    · have short := (routed _ needed).2
      rw [sum_cons] at short
      have rest : above e.head ≤ sum l length := Nat.le_trans
        (closed.2.potential_le above zero closed.1)
        (sum_le_sum fun f hf => by have := metric.2 f hf; omega)
      obtain ⟨k, near, a, keeps, cheap⟩ := ih closed.2 metric.2
        (fun t => t = e.head ∨ P t ∧ e.tail ≠ t) fun t ht =>
          ht.elim (fun h => h ▸ ⟨closed.1, by omega⟩) fun h => others t h.1 h.2
      refine ⟨e :: k, List.forall_mem_cons.2 ⟨⟨by simp, by omega⟩, fun f hf => by simp [near f hf]⟩,
        ⟨keeps _ (.inl rfl), a⟩, fun t ht => routes_cons.2 ?_, by simpa using cheap⟩
      exact (Decidable.em _).imp_right fun ne => keeps t (.inr ⟨ht, ne⟩)
    · obtain ⟨k, near, a, keeps, cheap⟩ := ih closed.2 metric.2 P fun t ht =>
        others t ht fun same => needed (same ▸ ht)
      exact ⟨k, fun f hf => by simp [near f hf], a, keeps, by rw [sum_cons]; omega⟩

theorem Routes.filter {p : Nat → Bool} (h : Routes sink l v) (inside : v = sink ∨ p v) :
    Routes sink (l.filter (p ·.tail)) v :=
  inside.elim .inl fun hp => h.imp_right fun ⟨e, mem, tail⟩ => ⟨e, by simp [mem, tail, hp], tail⟩

/-- A part that no edge leaves, but for the sink, is closed by itself. -/
theorem Closed.filter {p : Nat → Bool} (h : Closed sink l)
    (stays : ∀ e ∈ l, p e.tail → e.head = sink ∨ p e.head) : Closed sink (l.filter (p ·.tail)) := by
  induction l with
  | nil => trivial
  | cons e l ih =>
    rw [List.forall_mem_cons] at stays
    rw [List.filter_cons]
    split
    · exact ⟨h.1.filter (stays.1 ‹_›), ih h.2 stays.2⟩
    · exact ih h.2 stays.2

/-- For `cost` more, whatever joins the states `K` to the sink also joins the states `J`. -/
def Moves (sink : Nat) (E : List Edge) (J K : List Nat) (cost : Nat) : Prop :=
  ∀ T d, Joins sink E (K ++ T) d → Joins sink E (J ++ T) (d + cost)

namespace Moves

theorem stay (sub : J ⊆ K) : Moves sink E J K c := fun _ _ h =>
  h.mono (by simp [List.subset_append_of_subset_left _ sub]) (by omega)

theorem trans (a : Moves sink E J K c) (b : Moves sink E K K' d) : Moves sink E J K' (c + d) :=
  fun T _ h => (a T _ (b T _ h)).mono (List.Subset.refl _) (by omega)

theorem mono (h : Moves sink E J K c) (a : J' ⊆ J) (b : K ⊆ K') (more : c ≤ d) :
    Moves sink E J' K' d := fun T _ joins =>
  (((stay (c := 0) a).trans (h.trans (stay (c := 0) b))) T _ joins).mono
    (List.Subset.refl _) (by omega)

theorem append (a : Moves sink E J K c) (b : Moves sink E J' K' d) :
    Moves sink E (J ++ J') (K ++ K') (c + d) := fun T x h => by
  have h := a (K' ++ T) x (by simpa using h)
  have h := b (J ++ T) _ (h.mono (fun _ => by simp [or_left_comm]) (Nat.le_refl _))
  exact h.mono (fun _ => by simp [or_left_comm]) (by omega)

theorem edge (mem : e ∈ E) : Moves sink E [e.tail] [e.head] e.cost := by
  rintro T d ⟨l, sub, closed, routed, cheap⟩
  refine ⟨e :: l, List.cons_subset.2 ⟨mem, sub⟩, ⟨routed _ (by simp), closed⟩, ?_, by simp; omega⟩
  simp_all [routes_cons]

theorem arrive : Moves sink E [sink] [] 0 := fun _ _ h =>
  h.imp fun _ ⟨a, b, routed, cheap⟩ => ⟨a, b, List.forall_mem_cons.2 ⟨.inl rfl, routed⟩, cheap⟩

theorem joins (h : Moves sink E J [] c) : Joins sink E J c := by
  simpa using h [] 0 ⟨[], by simp [Closed]⟩

end Moves
