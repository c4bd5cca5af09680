// The `sample` technique.
#pragma once

#include "rewriters/core/rewriter.hpp"

namespace approxgen::compiler {

std::unique_ptr<Rewriter> make_sample_rewriter();

}  // namespace approxgen::compiler
