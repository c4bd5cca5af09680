// Reads a call to a standard algorithm as a loop.
#include "rewriters/sample/loop.hpp"

namespace approxgen::compiler {
namespace {

using Arguments = std::vector<const clang::Expr*>;

const clang::Expr* argument_at(const Arguments& rest, std::size_t index) {
  return index < rest.size() ? rest[index] : nullptr;
}

/// Fills in the parts that follow the messages. False if the call is of no known kind.
bool read_arguments(const Invocation& call, const Arguments& rest, Algorithm& algorithm,
                    AlgorithmStep& step) {
  using Kind = Algorithm::Kind;
  if (call.is({"accumulate", "reduce"})) {
    algorithm.initial = argument_at(rest, 0);
    step.combine = argument_at(rest, 1);
  } else if (call.is({"inner_product"}) || (call.is({"transform_reduce"}) && rest.size() != 3)) {
    algorithm.second = argument_at(rest, 0);
    algorithm.initial = argument_at(rest, 1);
    step.combine = argument_at(rest, 2);
    step.transform = argument_at(rest, 3);
  } else if (call.is({"transform_reduce"})) {
    algorithm.initial = rest[0];
    step.combine = rest[1];
    step.transform = rest[2];
  } else if (call.is({"count", "count_if"})) {
    algorithm.kind = Kind::count;
    step.transform = argument_at(rest, call.is({"count"}) ? 1 : 0);
  } else if (call.is({"for_each"})) {
    algorithm.kind = Kind::each;
    step.transform = argument_at(rest, 0);
  } else if (call.is({"min_element", "max_element"}) ||
             (call.is({"min", "max"}) && algorithm.last == nullptr)) {
    algorithm.kind = call.is({"min", "max"}) ? Kind::extreme_value : Kind::extreme_place;
    step.transform = argument_at(rest, 0);
  } else {
    return false;
  }
  if (algorithm.kind == Kind::fold || algorithm.kind == Kind::count) step.result = call.call->getType();
  return true;
}

std::optional<Refusal> algorithm_obstacle(const Source& source, const MessageLoop& loop,
                                          std::size_t functions) {
  const Algorithm& algorithm = loop.algorithm;
  for (const clang::Expr* part :
       {algorithm.first, algorithm.last, algorithm.second, algorithm.initial, cast<clang::Expr>(loop.node)}) {
    if (part != nullptr && !source.span(part)) return Refusal{"it is inside a macro"};
  }
  for (const clang::Expr* iterator :
       {algorithm.last != nullptr ? algorithm.first : nullptr, algorithm.second}) {
    if (iterator != nullptr && !is_forward_iterator(iterator->getType())) {
      return Refusal{"its iterators can be passed over only once", iterator};
    }
  }
  const clang::Stmt* user = loop.routine->user(cast<clang::Expr>(loop.node));
  if (algorithm.kind == Algorithm::Kind::each && isa<clang::Expr, clang::DeclStmt, clang::ReturnStmt>(user)) {
    return Refusal{"its function object is used afterwards"};
  }
  const bool uses_bindings =
      llvm::any_of(find_all<clang::DeclRefExpr>(loop.node),
                   [](const clang::DeclRefExpr* use) { return isa<clang::BindingDecl>(use->getDecl()); });
  if (uses_bindings) return Refusal{"it uses a structured binding, which a lambda cannot always capture"};
  return functions > 1 && algorithm.kind != Algorithm::Kind::fold
             ? std::optional(Refusal{"it has a projection"})
             : std::nullopt;
}

}  // namespace

std::optional<MessageLoop> read_algorithm(const Source& source, const Routine& routine,
                                          const clang::CallExpr* expression, const Messages& messages,
                                          bool vouched) {
  const Invocation call = invocation(expression);
  if (call.callee == nullptr || call.object != nullptr || call.arguments.empty() ||
      top_namespace(call.callee) != "std") {
    return std::nullopt;
  }
  Arguments given = call.arguments;
  std::erase_if(given, [](const clang::Expr* argument) { return argument->isDefaultArgument(); });
  const bool whole = !given.empty() && find_member(record_of(given[0]->getType()), "begin") != nullptr &&
                     isa<clang::CXXOperatorCallExpr>(expression);
  if (!whole && (given.size() < 2 || !is_handle(given[0]->getType()))) return std::nullopt;

  MessageLoop loop;
  loop.routine = &routine;
  loop.node = expression;
  loop.form = MessageLoop::Form::algorithm;
  Algorithm& algorithm = loop.algorithm;
  algorithm.first = given[0];
  algorithm.last = whole ? nullptr : given[1];
  const Arguments rest(given.begin() + (whole ? 1 : 2), given.end());
  AlgorithmStep step{routine.body(), expression, given[0], {}};
  const bool stops_early = call.is({"find", "find_if", "any_of", "all_of", "none_of"});
  if (!read_arguments(call, rest, algorithm, step) && !stops_early) return std::nullopt;
  if (!vouched && !(whole ? messages.is_range(given[0]) : messages.is_extent(given[0])) &&
      !messages.is_extent(algorithm.second)) {
    return std::nullopt;
  }

  loop.refusal = stops_early ? Refusal{"it can end early, at the first match"}
                             : algorithm_obstacle(source, loop, rest.size());
  loop.trace = trace_algorithm(step, source.context());
  return loop;
}

}  // namespace approxgen::compiler
