// Task skipping and whole-program memoization treat `compute` as a black box, so the engine does them and no
// code is edited. These rewriters decide whether it may.
#pragma once

#include "rewriters/analysis/effects.hpp"
#include "rewriters/core/rewriter.hpp"

namespace approxgen::compiler {

std::unique_ptr<Rewriter> make_skip_rewriter();
/// It also sets the facts about what `compute` reads.
std::unique_ptr<Rewriter> make_whole_memo_rewriter();

struct Objection {
  std::string reason;
  const clang::Stmt* cause = nullptr;
};

/// Absent if all that `compute` does is to set its value, add to aggregators, halt and broadcast once.
std::optional<Objection> unrepeatable_effect(const Target& target, const Trace& trace);
void remark_on_compute(Target& target, Technique technique, const std::optional<Objection>& objection,
                       const std::string& otherwise);

}  // namespace approxgen::compiler
