// `fastmath`: calls to <cmath> go to approx/fastmath.hpp, where that is faster and a small error stays small.
#include "rewriters/numeric/conditions.hpp"
#include "rewriters/numeric/inputs.hpp"
#include "rewriters/numeric/key_types.hpp"
#include "rewriters/numeric/rewriters.hpp"
#include "rewriters/numeric/uses.hpp"

namespace approxgen::compiler::numeric {
namespace {

const Names fast_functions = {"exp",  "exp2", "expm1", "log",  "log2", "log10", "log1p", "pow",
                              "cbrt", "sin",  "cos",   "atan", "sinh", "cosh",  "tanh",  "atanh"};

struct MathSite {
  const Routine* routine;
  const clang::CallExpr* call;
  llvm::StringRef name;

  const clang::Expr* callee() const { return call->getCallee()->IgnoreParenImpCasts(); }
  bool is_float() const { return call->getType()->isSpecificBuiltinType(clang::BuiltinType::Float); }
};

/// The figures behind these are those of benchmarks/kernels.
std::string why_no_faster(const Target& target, const MathSite& site) {
  if (!is_real(site.call->getType())) return "there are fast versions for float and double only";
  if (site.name == "pow") {
    const std::optional<double> exponent = real_constant(site.call->getArg(1), target.context());
    if (exponent && llvm::is_contained({-1.0, 0.0, 1.0, 2.0}, *exponent)) {
      return "the C++ compiler makes plain arithmetic of this power";
    }
    return site.is_float() ? "the library's pow for floats is as fast" : "";
  }
  const bool quick = site.is_float() && llvm::is_contained(Names{"exp", "exp2", "log", "log2"}, site.name);
  const bool finest = target.in_place() && target.request().variant.knobs.fastmath == 1;
  return quick && finest ? "at level 1 the library's version for floats is as fast" : "";
}

std::string why_exact(const Target& target, const MathSite& site) {
  std::string reason = target.obstacle(*site.routine, site.call);
  if (reason.empty()) reason = why_no_faster(target, site);
  if (!reason.empty()) return reason;
  const Source& source = target.source();
  if (!isa<clang::DeclRefExpr>(site.callee()) || !source.span(site.callee()) ||
      !source.span(site.call->getRParenLoc())) {
    return "it is spelled inside a macro";
  }
  reason = fragile_result(target, *site.routine, site.call);
  return reason.empty() ? "" : "its result " + reason;
}

/// `::exp(1.0F)` works in double, so where the call converted its argument, the new one must be told to.
std::string converting_types(const Target& target, const MathSite& site) {
  std::vector<std::string> types;
  bool converts = false;
  for (const clang::Expr* argument : site.call->arguments()) {
    const clang::QualType type = argument->getType().getCanonicalType();
    converts |=
        !target.context().hasSameUnqualifiedType(type, argument->IgnoreUnlessSpelledInSource()->getType());
    types.push_back(target.source().spell(type.getUnqualifiedType()));
  }
  return converts ? "<" + llvm::join(types, ", ") + ">" : "";
}

class FastmathRewriter final : public Rewriter {
 public:
  Technique technique() const override { return Technique::fastmath; }

  void analyse(Target& target) override {
    const auto is_constant = [&](const clang::Expr* argument) {
      return real_constant(argument, target.context()).has_value();
    };
    for (const Routine* routine : target.routines()) {
      for (const clang::CallExpr* call : find_all<clang::CallExpr>(routine->body())) {
        const MathSite site{routine, call, math_function(call->getDirectCallee())};
        if (!llvm::is_contained(fast_functions, site.name)) continue;
        const std::string reason =
            llvm::all_of(call->arguments(), is_constant) ? "it is a constant" : why_exact(target, site);
        if (reason.empty()) {
          sites_.push_back(site);
        } else {
          remark(target, Remark::Kind::refused, site, ", because " + reason);
        }
      }
    }
  }

  void rewrite(Target& target, const Observations& /*observations*/, Draft& draft) override {
    const Source& source = target.source();
    for (const MathSite& site : sites_) {
      if (!keep_fragile_calls_exact(target, *site.routine, technique(), draft)) continue;
      Edits& edits = draft.in(*site.routine);
      edits.replace(*source.span(site.callee()),
                    "approxgen::approx::fast::" + site.name.str() + converting_types(target, site));
      if (target.in_place()) {
        edits.replace(*source.span(site.call->getRParenLoc()),
                      ", " + target.knobs(*site.routine, site.call) + ".fastmath)");
      }
      draft.includes.insert("approxgen/approx/fastmath.hpp");
      target.facts.fastmath = true;
      remark(
          target, Remark::Kind::applied, site,
          site.is_float() ? " becomes the fast version for floats" : " becomes the fast version for doubles");
    }
  }

 private:
  void remark(Target& target, Remark::Kind kind, const MathSite& site, const std::string& text) const {
    target.remark(kind, technique(), site.call->getBeginLoc(), fmt::format("'{}'{}", site.name.str(), text));
  }

  std::vector<MathSite> sites_;
};

}  // namespace

std::unique_ptr<Rewriter> make_fastmath_rewriter() { return std::make_unique<FastmathRewriter>(); }

}  // namespace approxgen::compiler::numeric
