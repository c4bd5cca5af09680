// The list of techniques.
#include "rewriters/core/rewriter.hpp"

namespace approxgen::compiler {

std::vector<std::unique_ptr<Rewriter>> make_rewriters() {
  std::vector<std::unique_ptr<Rewriter>> rewriters;
  return rewriters;
}

}  // namespace approxgen::compiler
