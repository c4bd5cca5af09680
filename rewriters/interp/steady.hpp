// Whether a function's inputs stay the same over many calls. A fit is right either way, but pays only if they
// do.
#pragma once

#include "rewriters/core/target.hpp"

namespace approxgen::compiler::numeric {

/// Whether every call in sight gives the parameter a value that holds for a whole superstep, or for a whole
/// call from outside. A null parameter asks about the object of a method.
bool is_steady(const Target& target, const clang::FunctionDecl& function,
               const clang::ParmVarDecl* parameter);

}  // namespace approxgen::compiler::numeric
