// Finds where later code needs a sum to be exact, not merely close.
#pragma once

#include "rewriters/sample/site.hpp"

namespace approxgen::compiler {

/// An estimate can exceed what the messages could add up to, and its last digits are noise. So it must not
/// become an index or a size, nor meet `==`, `%` or `switch`. It is followed through variables and helpers.
std::optional<Refusal> need_for_exact_sum(const Target& target, const Site& site);

}  // namespace approxgen::compiler
