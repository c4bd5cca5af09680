// Reads the header of a loop that counts.
#pragma once

#include "rewriters/core/syntax.hpp"

namespace approxgen::compiler {

/// `counter` is tested against `bound`, and moves toward it by one in each pass.
struct Counting {
  const clang::ValueDecl* counter = nullptr;
  /// Its value before the loop. Null if that is not plain from the text.
  const clang::Expr* first = nullptr;
  /// Null for `while (i--)`, whose bound is 0.
  const clang::Expr* bound = nullptr;
  bool down = false;
  /// The body sees the counter at its bound.
  bool inclusive = false;
};

/// Null for a range-for, or if there is none.
const clang::Expr* condition_of(const clang::Stmt* loop);
/// Null unless it is a `for` with one.
const clang::Expr* increment_of(const clang::Stmt* loop);
/// The operands of a chain of `&&`.
std::vector<const clang::Expr*> conjuncts(const clang::Expr* condition);

/// `step` is the expression that moves the counter. `test` may be null, for a loop with no bound.
std::optional<Counting> counting(const clang::Stmt* loop, const clang::Expr* test, const clang::Expr* step,
                                 const clang::ASTContext& context);
/// The loop's upward integer counter, even if other conditions can end it sooner; and the step.
std::optional<std::pair<Counting, const clang::Expr*>> iteration_count(const clang::Stmt* loop,
                                                                       const clang::ASTContext& context);

}  // namespace approxgen::compiler
