// The list of techniques.
#include "rewriters/core/rewriter.hpp"
#include "rewriters/numeric/rewriters.hpp"
#include "rewriters/sample/sample_rewriter.hpp"
#include "rewriters/wrappers/wrappers.hpp"

namespace approxgen::compiler {

std::vector<std::unique_ptr<Rewriter>> make_rewriters() {
  std::vector<std::unique_ptr<Rewriter>> rewriters;
  // Sampling comes first, as it gives helpers routines of their own that the others must see.
  rewriters.push_back(make_sample_rewriter());
  rewriters.push_back(make_skip_rewriter());
  rewriters.push_back(make_whole_memo_rewriter());
  rewriters.push_back(numeric::make_memo_rewriter());
  rewriters.push_back(numeric::make_interp_rewriter());
  rewriters.push_back(numeric::make_fastmath_rewriter());
  return rewriters;
}

}  // namespace approxgen::compiler
