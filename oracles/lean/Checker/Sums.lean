/-! Sums over lists, and the weight of a set of characters. -/

variable {α β : Type} {l : List α} {f g : α → Nat}

@[specialize] def sum (l : List α) (f : α → Nat) : Nat := l.foldl (fun s x => s + f x) 0

theorem sum_eq (l : List α) (f : α → Nat) : sum l f = (l.map f).sum := by
  rw [List.sum_eq_foldl, List.foldl_map, sum]

@[simp] theorem sum_nil : sum [] f = 0 := rfl

@[simp] theorem sum_cons {x : α} : sum (x :: l) f = f x + sum l f := by simp [sum_eq]

@[simp] theorem sum_append {k : List α} : sum (l ++ k) f = sum l f + sum k f := by simp [sum_eq]

@[simp] theorem sum_map {h : β → α} {k : List β} : sum (k.map h) f = sum k fun x => f (h x) := by
  induction k <;> simp [*]

@[simp] theorem sum_zero : sum l (fun _ => 0) = 0 := by induction l <;> simp [*]

theorem sum_flatMap {h : β → List α} {k : List β} :
    sum (k.flatMap h) f = sum k fun x => sum (h x) f := by
  induction k <;> simp [*]

theorem sum_filter {p : α → Bool} : sum (l.filter p) f = sum l fun x => if p x then f x else 0 := by
  induction l with
  | nil => rfl
  | cons x l ih => cases h : p x <;> simp [h, ih]

theorem sum_le_sum (h : ∀ x ∈ l, f x ≤ g x) : sum l f ≤ sum l g := by
  induction l with
  | nil => simp
  | cons x l ih =>
    rw [List.forall_mem_cons] at h
    simpa using Nat.add_le_add h.1 (ih h.2)

theorem sum_congr (h : ∀ x ∈ l, f x = g x) : sum l f = sum l g := by
  rw [sum_eq, sum_eq, List.map_congr_left h]

theorem sum_add : (sum l fun x => f x + g x) = sum l f + sum l g := by
  induction l <;> simp [*] <;> omega

theorem mul_sum {k : Nat} : k * sum l f = sum l fun x => k * f x := by
  induction l <;> simp [Nat.mul_add, *]

theorem sum_mul {k : Nat} : sum l f * k = sum l fun x => f x * k := by
  induction l <;> simp [Nat.add_mul, *]

theorem sum_comm {k : List β} {h : α → β → Nat} :
    (sum l fun x => sum k (h x)) = sum k fun y => sum l (h · y) := by
  induction l <;> simp [sum_add, *]

theorem le_sum {x : α} (f : α → Nat) (h : x ∈ l) : f x ≤ sum l f := by
  obtain ⟨a, b, rfl⟩ := List.append_of_mem h
  simp; omega

theorem sum_perm {k : List α} (h : l.Perm k) (f : α → Nat) : sum l f = sum k f := by
  rw [sum_eq, sum_eq, (h.map f).sum_nat]

theorem sum_partition (p : α → Bool) (l : List α) (f : α → Nat) :
    sum (l.filter p) f + sum (l.filter (!p ·)) f = sum l f := by
  rw [← sum_append, sum_perm (List.filter_append_perm p l)]

/-- Among distinct keys, at most one is `key`. -/
theorem sum_one_key {keys : List Nat} (h : keys.Nodup) (key value : Nat) :
    (sum keys fun k => if key = k then value else 0) ≤ value := by
  induction keys with
  | nil => simp
  | cons k keys ih =>
    rw [List.nodup_cons] at h
    by_cases same : key = k
    · rw [sum_cons, sum_congr (g := fun _ => 0) fun j _ => if_neg (by rintro rfl; simp_all)]
      simp [same]
    · simpa [same] using ih h.2

/-- Groups with distinct keys share nothing. -/
theorem sum_groups {keys : List Nat} (h : keys.Nodup) (key : α → Nat) (l : List α) (f : α → Nat) :
    (sum keys fun k => sum (l.filter (key · == k)) f) ≤ sum l f := by
  simp only [sum_filter, beq_iff_eq]
  rw [sum_comm]
  exact sum_le_sum fun x _ => sum_one_key h ..

/-- The weight of `count c` copies of each character `c`. -/
def total (weights : Array Nat) (count : Nat → Nat) : Nat :=
  sum (List.range weights.size) fun c => weights.getD c 0 * count c

def weigh (weights : Array Nat) (set : Nat → Bool) : Nat := total weights fun c => (set c).toNat

theorem total_add (w : Array Nat) (f g : Nat → Nat) :
    total w f + total w g = total w fun c => f c + g c := by
  simp [total, Nat.mul_add, sum_add]

theorem total_mono {w : Array Nat} {f g : Nat → Nat} (h : ∀ c, f c ≤ g c) : total w f ≤ total w g :=
  sum_le_sum fun c _ => Nat.mul_le_mul_left _ (h c)

theorem weigh_mono {w : Array Nat} {x y : Nat → Bool} (h : ∀ c, x c → y c) :
    weigh w x ≤ weigh w y :=
  total_mono fun c => by have := h c; revert this; cases x c <;> simp +contextual

/-- Reduces a comparison of sums of weights to the same comparison on one character `c`. -/
macro "by_character " c:ident : tactic =>
  `(tactic| (simp only [weigh, total_add]; refine total_mono fun $c => ?_))

/-- The least whole number whose `k`-fold is at least `n`. -/
def divideUp (n k : Nat) : Nat := (n + k - 1) / k

theorem divideUp_le {n k c} (h : n ≤ k * c) : divideUp n k ≤ c := by
  rcases Nat.eq_zero_or_pos k with rfl | pos
  · simp [divideUp]
  · exact (Nat.div_le_iff_le_mul_add_pred pos).2 (by omega)
