#include "rewriters/sample/coverage.hpp"

#include "rewriters/sample/code.hpp"
#include "rewriters/sample/inbox_form.hpp"

namespace approxgen::compiler {
namespace {

/// The use only counts or narrows the inbox, or hands it to a function that is itself looked through.
bool reads_nothing(const Routine& routine, const clang::Expr* inbox) {
  const auto* member = dyn_cast_or_null<clang::MemberExpr>(routine.user(inbox));
  if (member != nullptr) return is_named(member->getMemberDecl(), {"size", "empty", "first"});
  return llvm::any_of(routine.calls, [&](const Call& call) {
    return llvm::any_of(call.expression->arguments(),
                        [&](const clang::Expr* given) { return bare(given) == inbox; });
  });
}

}  // namespace

bool reads_unsampled(const Target& target, const std::vector<const Site*>& sampled) {
  for (const Routine* routine : target.routines()) {
    std::vector<Span> covered;
    for (const Site* site : sampled) {
      if (site->loop.routine != routine || sampler_for(target, *site) == SampledBy::positions) continue;
      llvm::append_range(covered, inbox_form(target.source(), *site)->reads);
    }
    for (const clang::Expr* use : find_all<clang::Expr>(routine->body())) {
      if (use != bare(use) || !is_class(use->getType(), "approxgen", {"Inbox"})) continue;
      const std::optional<Span> span = target.source().span(use);
      if (!(span && llvm::is_contained(covered, *span)) && !reads_nothing(*routine, use)) return true;
    }
  }
  return false;
}

}  // namespace approxgen::compiler
