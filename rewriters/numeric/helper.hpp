// What memo and interp share: a pure function whose body is wrapped in a lambda, with a key for all that it
// reads.
#pragma once

#include "rewriters/core/draft.hpp"
#include "rewriters/numeric/inputs.hpp"

namespace approxgen::compiler::numeric {

/// One value in a key.
struct KeyPart {
  /// The parameter that it is or lies in, or null.
  const clang::ParmVarDecl* parameter = nullptr;
  /// As C++ at the top of the function.
  std::string text;
  clang::QualType type;
};

struct PureHelper {
  const Routine* routine = nullptr;
  /// If not empty, why it cannot be wrapped, and nothing below counts.
  std::string obstacle;
  FunctionInputs inputs;
  std::vector<KeyPart> key;

  const clang::FunctionDecl& function() const { return *routine->function; }
  /// In quotes.
  std::string name() const { return "'" + function().getNameAsString() + "'"; }
};

PureHelper examine_helper(const Target& target, const Routine& routine);

/// The parts of the key outside `passed`, apart by commas.
std::string setting_of(const PureHelper& helper, llvm::ArrayRef<const clang::ParmVarDecl*> passed);

/// Makes the body `return call(knobs, setting(...), [&](passed) { body }, arguments);`.
void wrap_helper(const Target& target, const PureHelper& helper, const std::string& call,
                 const std::string& knobs, llvm::ArrayRef<const clang::ParmVarDecl*> passed,
                 llvm::ArrayRef<std::string> arguments, Draft& draft);

}  // namespace approxgen::compiler::numeric
