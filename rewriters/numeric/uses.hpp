// Follows a real number forward through the code, to find uses in which a small error becomes a large one.
#pragma once

#include "rewriters/core/draft.hpp"

namespace approxgen::compiler::numeric {

/// Why this result must be exact, as in "is converted to an integer on line 7". Empty if it need not be. What
/// becomes of it after `routine` has returned it is a question about each call.
std::string fragile_result(const Target& target, const Routine& routine, const clang::Expr* result);

/// Why the routine must not be run on a number near its argument, in the same words. Empty if it may be.
std::string fragile_argument(const Target& target, const Routine& routine,
                             const clang::ParmVarDecl& parameter);

/// The first reason that a call on the way to the routine has a fragile result, or empty.
std::string fragile_call(const Target& target, const Routine& routine);

/// Keeps each such call on the original function, with a remark. False if no call is left.
bool keep_fragile_calls_exact(Target& target, const Routine& routine, Technique technique, Draft& draft);

struct CallSite {
  const Routine* caller;
  const clang::CallExpr* call;
};
std::vector<CallSite> call_sites(const Target& target, const Routine& callee);

}  // namespace approxgen::compiler::numeric
