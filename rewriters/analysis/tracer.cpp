// The tracer's entry points, statements and variables.
#include "rewriters/analysis/tracer.hpp"

#include "rewriters/core/counting.hpp"

namespace approxgen::compiler {
namespace {

Place variable_place(const clang::ValueDecl& declared, bool local) {
  return {Place::Root::variable, &declared, local, declared.getType().getNonReferenceType()};
}

bool is_reassigned(const clang::Stmt* scope, const clang::VarDecl& declared) {
  return llvm::any_of(find_all<clang::Expr>(scope), [&](const clang::Expr* expression) {
    const Operation found = operation(expression);
    return found.is({clang::OO_Equal, clang::OO_Amp}) && named_variable(found.left) == &declared;
  });
}

}  // namespace

Trace trace_region(const Region& region, const clang::ASTContext& context) {
  return Tracer(context, region.scope).run(region);
}

Trace trace_function(const clang::FunctionDecl& function) {
  return Tracer(function.getASTContext(), function.getBody()).run(function);
}

Trace trace_algorithm(const AlgorithmStep& step, const clang::ASTContext& context) {
  return Tracer(context, step.scope).run(step);
}

Trace Tracer::run(const Region& region) {
  frames_.push_back({nullptr, at({Place::Root::self}, {})});
  cursors_ = region.cursors;
  for (const clang::ValueDecl* declared : region.scratch) locals_[declared] = {};
  if (region.range_loop != nullptr) bind_element(*region.range_loop, true);
  for (const clang::Stmt* part : region.parts) run_statement(part);
  return std::move(trace_);
}

Trace Tracer::run(const clang::FunctionDecl& function) {
  frames_.push_back({&function, at({Place::Root::self}, {})});
  return_leaves_ = false;
  for (const clang::ParmVarDecl* parameter : function.parameters()) {
    const bool is_inbox = is_class(parameter->getType(), "approxgen", {"Inbox"});
    if (is_inbox) cursors_.insert(parameter);
    if (!is_inbox && !parameter->getType()->isReferenceType()) locals_[parameter] = {};
  }
  run_statement(function.getBody());
  return std::move(trace_);
}

Trace Tracer::run(const AlgorithmStep& step) {
  frames_.push_back({nullptr, at({Place::Root::self}, {})});
  Symbol message = any_element(evaluate(step.range), step.range->getType());
  node_ = site_ = step.call;
  message.origin.message = true;
  if (!message.place.steps.empty()) message.place.steps.back().by_message = true;
  const Symbol term = step.transform != nullptr ? apply(step.transform, {message, message}) : message;
  if (step.result.isNull()) return std::move(trace_);

  const Symbol result = at({Place::Root::result, nullptr, false, step.result}, {});
  if (step.combine != nullptr) {
    store(result, load(apply(step.combine, {result, term})));
    return std::move(trace_);
  }
  // The library's own body shows which `+` it resolves to.
  for (const clang::Expr* inner : find_all<clang::Expr>(step.call->getDirectCallee()->getBody())) {
    const Operation plus = operation(inner);
    if (plus.kind != clang::OO_Plus || plus.right == nullptr) continue;
    if (plus.overload != nullptr && !is_known_library(*plus.overload)) {
      const bool is_method = isa<clang::CXXMethodDecl>(plus.overload);
      store(result, load(enter(*plus.overload, result, is_method ? Symbols{term} : Symbols{result, term})));
      return std::move(trace_);
    }
    if (bare(inner)->getType()->isFloatingType() && step.result->isIntegerType()) {
      change(Kind::mutate, result, {}, "truncation");
    }
  }
  update(result, Fold::sum, load(term).origin);
  return std::move(trace_);
}

void Tracer::run_statement(const clang::Stmt* node) {
  if (node == nullptr) return;
  if (const auto* expression = dyn_cast<clang::Expr>(node)) {
    evaluate(expression);
    return;
  }
  node_ = node;
  if (frames_.size() == 1) site_ = node;
  if (const auto* declarations = dyn_cast<clang::DeclStmt>(node)) {
    for (const clang::Decl* declaration : declarations->decls()) {
      if (const auto* declared = dyn_cast<clang::VarDecl>(declaration)) declare(*declared);
    }
  } else if (const auto* branch = dyn_cast<clang::IfStmt>(node)) {
    run_if(*branch);
  } else if (is_loop(node) || isa<clang::SwitchStmt>(node)) {
    run_loop(node);
  } else if (isa<clang::BreakStmt, clang::ContinueStmt, clang::ReturnStmt, clang::GotoStmt>(node)) {
    run_jump(node);
  } else if (isa<clang::OMPAtomicDirective, clang::OMPCriticalDirective, clang::OMPBarrierDirective,
                 clang::OMPOrderedDirective, clang::AsmStmt, clang::IndirectGotoStmt>(node)) {
    record(Kind::unknown, {}, {},
           isa<clang::OMPExecutableDirective>(node) ? "on other threads" : "machine code");
  } else {
    for (const clang::Stmt* child : children(node)) run_statement(child);
  }
}

/// `if (term < x) x = term;` is `x = min(x, term)`.
bool Tracer::run_extremum(const clang::IfStmt& branch) {
  const std::vector<const clang::Stmt*> body = statements(branch.getThen());
  if (branch.getElse() != nullptr || body.size() != 1) return false;
  const Operation assignment = operation(dyn_cast<clang::Expr>(body.front()));
  if (assignment.kind != clang::OO_Equal) return false;
  const std::optional<Fold> fold = extremum(branch.getCond(), assignment.right, assignment.left, context_);
  if (!fold) return false;
  const Symbol destination = evaluate(assignment.left);
  const Origin term = value_of(assignment.right).origin;
  node_ = body.front();
  if (frames_.size() == 1) site_ = node_;
  update(destination, *fold, term);
  return true;
}

void Tracer::run_if(const clang::IfStmt& branch) {
  run_statement(branch.getInit());
  run_statement(branch.getConditionVariableDeclStmt());
  if (branch.getCond() != nullptr && run_extremum(branch)) return;
  const Origin condition = value_of(branch.getCond()).origin.as_steering();
  const std::size_t depth = guards_.size();
  // After a jump, the rest of the loop or function runs only if the way to the jump was not taken.
  std::vector<Guard> lasting;
  for (const bool holds : {true, false}) {
    const int jumps = jumps_;
    const clang::Stmt* side = holds ? branch.getThen() : branch.getElse();
    guards_.push_back({branch.getCond(), holds, condition});
    run_statement(side);
    if (jumps_ != jumps) {
      const std::vector<const clang::Stmt*> steps = statements(side);
      const bool always = isa<clang::BreakStmt, clang::ContinueStmt, clang::ReturnStmt>(steps.back());
      lasting.push_back(
          {always ? static_cast<const clang::Stmt*>(branch.getCond()) : &branch, !holds, condition});
      for (std::size_t inner = depth + 1; inner < guards_.size(); ++inner) {
        lasting.push_back({&branch, !holds, guards_[inner].origin});
      }
    }
    guards_.resize(depth);
  }
  llvm::append_range(guards_, lasting);
}

void Tracer::run_loop(const clang::Stmt* loop) {
  const auto* range_loop = dyn_cast<clang::CXXForRangeStmt>(loop);
  const auto* choice = dyn_cast<clang::SwitchStmt>(loop);
  const clang::Expr* condition = choice != nullptr ? choice->getCond() : condition_of(loop);
  const std::size_t depth = guards_.size();
  const int jumps = jumps_;
  const int returns = returns_;
  std::vector<const clang::Stmt*> parts = children(loop);
  if (range_loop != nullptr) {
    run_statement(range_loop->getInit());
    bind_element(*range_loop, false);
    guards_.push_back({loop, true, variable(*range_loop->getLoopVariable(), nullptr).origin.as_steering()});
    parts = {range_loop->getBody()};
  } else if (const auto* counted = dyn_cast<clang::ForStmt>(loop);
             counted != nullptr && counted->getInit() != nullptr) {
    run_statement(parts.front());
    parts.erase(parts.begin());
  }

  ++breakable_depth_;
  guards_.push_back({loop, true, {}});
  for (int pass = 0; pass < (is_loop(loop) ? 2 : 1); ++pass) {
    for (const clang::Stmt* part : parts) {
      if (part == condition) {
        guards_.push_back({loop, true, value_of(condition).origin.as_steering()});
      } else {
        run_statement(part);
      }
    }
  }
  --breakable_depth_;
  const bool continues_outer = !is_loop(loop) && !find_all<clang::ContinueStmt>(loop).empty();
  if (returns_ == returns && !continues_outer) {
    guards_.resize(depth);
    jumps_ = jumps;
  }
}

void Tracer::run_jump(const clang::Stmt* jump) {
  const bool outermost = frames_.size() == 1;
  if (const auto* exit = dyn_cast<clang::ReturnStmt>(jump)) {
    Symbol result = evaluate(exit->getRetValue());
    const clang::FunctionDecl* function = frames_.back().function;
    if (outermost || !function->getReturnType()->isReferenceType()) result = load(result);
    const std::optional<Symbol> earlier = frames_.back().result;
    frames_.back().result = earlier ? either(*earlier, result, control()) : result;
    ++returns_;
    node_ = jump;
    if (outermost) site_ = jump;
    if (outermost && return_leaves_) record(Kind::exit, {}, {}, "return");
  } else if (isa<clang::GotoStmt>(jump)) {
    record(Kind::exit, {}, {}, "goto");
  } else if (isa<clang::BreakStmt>(jump) && outermost && breakable_depth_ == 0) {
    record(Kind::exit, {}, {}, "break");
  }
  ++jumps_;
}

void Tracer::declare(const clang::VarDecl& declared) {
  if (declared.hasGlobalStorage()) return;
  const clang::Expr* initial = declared.getInit();
  const auto* made =
      dyn_cast_or_null<clang::CXXConstructExpr>(initial != nullptr ? initial->IgnoreImplicit() : nullptr);
  if (made != nullptr && !is_known_library(*made->getConstructor()) &&
      !declared.getType()->isReferenceType()) {
    bind(declared, {});
    const Symbol value = construct(*made, variable_place(declared, true));
    locals_[&declared].origin |= value.origin;
    locals_[&declared].derivations = value.derivations;
  } else {
    bind(declared, evaluate(initial));
  }
  const clang::CXXRecordDecl* record = declared.getType()->getAsCXXRecordDecl();
  const clang::CXXDestructorDecl* destructor = record != nullptr ? record->getDestructor() : nullptr;
  if (destructor != nullptr && !is_known_library(*destructor))
    enter(*destructor, variable(declared, nullptr), {});
}

void Tracer::bind(const clang::VarDecl& declared, const Symbol& value) {
  references_.erase(&declared);
  locals_.erase(&declared);
  std::erase_if(targets_, [&](const auto& entry) { return entry.first.first == &declared; });
  const bool refers = declared.getType()->isReferenceType() || is_proxy(declared.getType());
  if (refers && value.place.root != Place::Root::temporary) {
    references_[&declared] = value;
    return;
  }
  const Symbol loaded = load(value);
  locals_[&declared] = loaded;
  if (is_handle(declared.getType()) && loaded.target.root != Place::Root::temporary) {
    targets_[{&declared, nullptr}] = loaded.target;
  }
}

void Tracer::bind_element(const clang::CXXForRangeStmt& loop, bool is_message) {
  const clang::Expr* range = loop.getRangeInit();
  Symbol each = any_element(evaluate(range), range->getType());
  const clang::CXXRecordDecl* record = record_of(range->getType());
  if (record != nullptr && !is_library(record)) {
    // The user's own container: its begin() says where the elements are.
    const auto* begin = cast<clang::VarDecl>(loop.getBeginStmt()->getSingleDecl());
    bind(*cast<clang::VarDecl>(loop.getRangeStmt()->getSingleDecl()), evaluate(range));
    const Symbol first = value_of(begin->getInit());
    const Origin origin = each.origin;
    each = is_handle(begin->getType()) ? any_element(first, begin->getType())
                                       : at(each.place.then({Step::Kind::pointee}), first.origin);
    each.origin |= origin;
  }
  each.origin.message |= is_message;
  if (!each.place.steps.empty()) {
    each.place.steps.back().by_message |= is_message;
    each.place.steps.back().index = loop.getLoopVariable()->getInit();
    each.place.steps.back().type = loop.getLoopVariable()->getType().getNonReferenceType();
  }
  bind(*loop.getLoopVariable(), each);
}

/// What a reference or a pointer that was set before the region stands for.
std::optional<Symbol> Tracer::outside_alias(const clang::VarDecl& declared) {
  const bool refers = declared.getType()->isReferenceType() || is_proxy(declared.getType());
  if (declared.getInit() == nullptr || isa<clang::ParmVarDecl>(declared) || declared.hasGlobalStorage() ||
      mentions(declared.getInit(), &declared) ||
      (!refers && (!is_handle(declared.getType()) || is_reassigned(scope_, declared)))) {
    return std::nullopt;
  }
  Tracer before(context_, scope_);
  before.frames_.push_back(frames_.front());
  const Symbol initial = before.evaluate(declared.getInit());
  Place place = refers ? initial.place : before.load(initial).target;
  if (place.root == Place::Root::temporary || place.root == Place::Root::unknown || place.local_root) {
    return std::nullopt;
  }
  place.root_spelled = nullptr;
  for (Step& step : place.steps) {
    step.spelled = nullptr;
    step.varies = step.indexed = step.first = false;
  }
  return refers ? at(place, {}) : Symbol{variable_place(declared, false), place, {}, {}};
}

Symbol Tracer::variable(const clang::ValueDecl& declared, const clang::Expr* use) {
  if (const auto* binding = dyn_cast<clang::BindingDecl>(&declared)) {
    const clang::VarDecl* holder = binding->getHoldingVar();
    return evaluate(holder != nullptr ? holder->getInit() : binding->getBinding());
  }
  if (const auto known = references_.find(&declared); known != references_.end()) {
    Symbol symbol = at(known->second.place, known->second.origin);
    if (symbol.place.is_private()) symbol.origin |= locals_[symbol.place.variable].origin.as_steering();
    return symbol;
  }
  const auto* stored = dyn_cast<clang::VarDecl>(&declared);
  if (stored == nullptr || (use != nullptr && stored->isConstexpr())) return {};
  if (const auto local = locals_.find(&declared); local != locals_.end()) {
    return at(variable_place(declared, true), use == nullptr ? local->second.origin : Origin());
  }

  Symbol symbol = outside_alias(*stored).value_or(at(variable_place(declared, false), {}));
  if (cursors_.contains(&declared)) {
    symbol.origin.message = symbol.origin.local = true;
    symbol.origin.position = declared.getType().getNonReferenceType()->isIntegerType();
    if (is_handle(declared.getType())) symbol = shifted(symbol, nullptr, symbol.origin);
  }
  return symbol;
}

}  // namespace approxgen::compiler
