// What `compute` reads and does, and whether that lets the engine replay it from a table.
#include "rewriters/wrappers/wrappers.hpp"

namespace approxgen::compiler {
namespace {

bool exclude_each_other(const Access& one, const Access& other) {
  return llvm::any_of(one.guards, [&](const Guard& first) {
    return isa<clang::Expr>(first.condition) && llvm::any_of(other.guards, [&](const Guard& second) {
             return first.condition == second.condition && first.holds != second.holds;
           });
  });
}

/// A thread's storage cannot carry anything from one vertex to another in a program that is repeatable.
bool is_own_or_scratch(const Place& place, const clang::FunctionDecl& compute) {
  const clang::VarDecl* global = place.global();
  if (global != nullptr) return global->getTLSKind() != clang::VarDecl::TLS_None;
  return place.variable != nullptr && llvm::is_contained(compute.parameters(), place.variable) &&
         !place.is_indirect();
}

/// The text is searched too, for a lambda that only library code calls, such as a container's comparison.
const clang::CallExpr* first_engine_call(const Target& target, const Trace& trace, Names names) {
  for (const Access& access : trace.accesses) {
    if (access.kind == Access::Kind::engine && llvm::is_contained(names, access.name))
      return cast<clang::CallExpr>(access.node);
  }
  for (const Routine* routine : target.routines()) {
    for (const clang::CallExpr* expression : find_all<clang::CallExpr>(routine->body())) {
      const Invocation call = invocation(expression);
      if (call.is(names) && top_namespace(call.callee) == "approxgen") return expression;
    }
  }
  return nullptr;
}

class WholeMemoRewriter final : public Rewriter {
 public:
  Technique technique() const override { return Technique::memo; }
  void rewrite(Target& /*target*/, const Observations& /*observations*/, Draft& /*draft*/) override {}

  void analyse(Target& target) override {
    if (target.program() == nullptr) return;
    const Trace trace = trace_function(*target.entry().function);
    const bool unseen = llvm::any_of(trace.accesses, [](const Access& access) {
      return access.kind == Access::Kind::unknown || access.kind == Access::Kind::assumed;
    });
    const clang::CallExpr* identity =
        first_engine_call(target, trace,
                          {"id", "label", "graph", "neighbors", "out_neighbors", "in_neighbors", "edges",
                           "random", "sender", "envelopes"});
    ProgramFacts& facts = target.facts;
    facts.reads_identity = unseen || identity != nullptr;
    facts.reads_degree =
        unseen || first_engine_call(target, trace, {"degree", "out_degree", "in_degree"}) != nullptr;
    facts.reads_superstep = unseen || first_engine_call(target, trace, {"superstep"}) != nullptr;
    facts.reads_weights = unseen || first_engine_call(target, trace, {"weight", "envelopes"}) != nullptr;

    std::optional<Objection> objection = unrepeatable_effect(target, trace);
    if (!objection && identity != nullptr) {
      objection = {fmt::format("it calls '{}', so no two vertices have the same input",
                               invocation(identity).name.str()),
                   identity};
    }
    facts.memo_whole = !objection;
    remark_on_compute(target, Technique::memo, objection,
                      "its effects can be replayed for a vertex with the same value and messages");
  }
};

}  // namespace

std::unique_ptr<Rewriter> make_whole_memo_rewriter() { return std::make_unique<WholeMemoRewriter>(); }

std::optional<Objection> unrepeatable_effect(const Target& target, const Trace& trace) {
  const clang::FunctionDecl& compute = *target.entry().function;
  const std::optional<Span> whole = target.source().declaration(written_function(compute));
  if (whole && target.source().hint(target.source().files().getComposedLoc(whole->file, whole->begin)) ==
                   Hint::exact) {
    return Objection{"it is marked `approxgen: exact`"};
  }
  std::vector<const Access*> broadcasts;
  for (const Access& access : trace.accesses) {
    const bool changes = access.is_write() || access.kind == Access::Kind::draw;
    if ((changes && !is_own_or_scratch(access.place, compute)) || access.kind == Access::Kind::unknown ||
        access.kind == Access::Kind::assumed) {
      return Objection{"it " + describe(access), access.site};
    }
    if (access.kind != Access::Kind::engine) continue;
    if (access.name == "send") return Objection{"it sends to single vertices", access.site};
    if (access.name != "broadcast") continue;
    if (!llvm::all_of(broadcasts,
                      [&](const Access* earlier) { return exclude_each_other(*earlier, access); })) {
      return Objection{"it may broadcast more than once", access.site};
    }
    broadcasts.push_back(&access);
  }
  return std::nullopt;
}

void remark_on_compute(Target& target, Technique technique, const std::optional<Objection>& objection,
                       const std::string& otherwise) {
  Remark& remark =
      target.remark(objection ? Remark::Kind::refused : Remark::Kind::applied, technique,
                    target.entry().function->getLocation(),
                    fmt::format("'{}' as a whole: {}", target.entry().function->getNameAsString(),
                                objection ? objection->reason : otherwise));
  if (objection && objection->cause != nullptr && objection->cause->getBeginLoc().isValid()) {
    remark.notes.push_back({target.source().locate(objection->cause->getBeginLoc()), "here"});
  }
}

}  // namespace approxgen::compiler
