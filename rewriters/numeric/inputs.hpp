// Whether a function is pure and, if so, every value that its result depends on, down to the field.
#pragma once

#include "rewriters/core/syntax.hpp"

namespace approxgen::compiler::numeric {

/// `root.field.field`
struct InputPath {
  /// A parameter or a variable with static storage; null for `*this`.
  const clang::VarDecl* root = nullptr;
  std::vector<const clang::FieldDecl*> fields;

  friend bool operator==(const InputPath&, const InputPath&) = default;
};

struct FunctionInputs {
  /// If not empty, what it does besides computing its result, as in "writes to 'calls'".
  std::string impurity;
  /// The same, leaving out what it does to its own parameters and object.
  std::string outside_impurity;
  /// In the order in which the code first names them. Constants are left out.
  std::vector<InputPath> paths;
  /// Parameters taken by value that it changes.
  std::set<const clang::VarDecl*> changed;
  bool recursive = false;
  /// A rough time for one call, in additions.
  double cost = 0;
};

FunctionInputs inputs_of(const clang::FunctionDecl& definition);

/// Whether the function that holds the variable may change it after its initialisation.
bool may_change(const clang::VarDecl& variable);

/// The name of a function of <cmath> without any `f` or `l` at its end; empty for any other function.
llvm::StringRef math_function(const clang::FunctionDecl* function);

}  // namespace approxgen::compiler::numeric
