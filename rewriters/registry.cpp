// The list of techniques.
#include "rewriters/core/rewriter.hpp"
#include "rewriters/numeric/rewriters.hpp"

namespace approxgen::compiler {

std::vector<std::unique_ptr<Rewriter>> make_rewriters() {
  std::vector<std::unique_ptr<Rewriter>> rewriters;
  rewriters.push_back(numeric::make_memo_rewriter());
  rewriters.push_back(numeric::make_interp_rewriter());
  rewriters.push_back(numeric::make_fastmath_rewriter());
  return rewriters;
}

}  // namespace approxgen::compiler
