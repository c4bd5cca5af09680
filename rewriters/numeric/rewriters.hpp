// The techniques that act on numbers rather than on messages. docs/numeric-techniques.md describes them.
#pragma once

#include "rewriters/core/rewriter.hpp"

namespace approxgen::compiler::numeric {

// Where several wrap one function, they nest in this order.
std::unique_ptr<Rewriter> make_memo_rewriter();
std::unique_ptr<Rewriter> make_interp_rewriter();
std::unique_ptr<Rewriter> make_fastmath_rewriter();

}  // namespace approxgen::compiler::numeric
