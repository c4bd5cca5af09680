// Which of a function's variables feed which.
#pragma once

#include "rewriters/core/target.hpp"

namespace approxgen::compiler {

class DependencyGraph {
 public:
  using Variable = const clang::ValueDecl*;

  /// Leaves out what happens inside `except`.
  DependencyGraph(const Routine& routine, const clang::Stmt* except);

  /// The variables that are computed directly from this one, in the order of the source.
  const std::vector<Variable>& readers(Variable variable) const;
  /// `starts`, then all that depend on them, nearest first.
  std::vector<Variable> reach(std::vector<Variable> starts) const;

 private:
  void add(const clang::Stmt* source, Variable destination);

  std::map<Variable, std::vector<Variable>> readers_;
};

}  // namespace approxgen::compiler
