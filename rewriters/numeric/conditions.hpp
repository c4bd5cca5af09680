// What a comparison decides.
#pragma once

#include "rewriters/core/target.hpp"

namespace approxgen::compiler::numeric {

struct Decision {
  /// The loop that it may end, or null.
  const clang::Stmt* ends_loop = nullptr;
  /// Whether the vertex halts.
  bool halts = false;
  /// Whether the program throws or aborts.
  bool fails = false;
};

/// For a statement or `?:` and one of its children. Nothing is set unless the child is the condition.
Decision decision_of(const Routine& routine, const clang::Stmt* owner, const clang::Stmt* child);

/// Whether a test on integers or iterators ends the loop, whatever its real numbers do.
bool is_counted(const Routine& routine, const clang::Stmt* loop);

/// Whether the program's `master` may stop the run on the strength of this aggregator.
bool master_stops_on(const clang::CXXRecordDecl* program, const clang::ValueDecl* aggregator);

std::optional<double> real_constant(const clang::Expr* expression, const clang::ASTContext& context);

}  // namespace approxgen::compiler::numeric
