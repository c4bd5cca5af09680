// Compares places, and sorts library types by how they hold their data.
#include "rewriters/analysis/place.hpp"

namespace approxgen::compiler {
namespace {

bool same_root(const Place& left, const Place& right) {
  return left.root == right.root && left.variable == right.variable && left.root != Place::Root::temporary &&
         left.root != Place::Root::unknown;
}

bool same_member(const Step& left, const Step& right) {
  return left.kind == Step::Kind::field ? left.member == right.member
                                        : name_of(left.member) == name_of(right.member);
}

bool same_step(const Step& left, const Step& right, const clang::ASTContext& context) {
  if (left.kind != right.kind || !same_member(left, right)) return false;
  if (left.kind != Step::Kind::element) return true;
  return left.index != nullptr && right.index != nullptr && left.indexed == right.indexed &&
         same_expression(left.index, right.index, context) && !left.index->HasSideEffects(context, false);
}

bool apart(const Step& left, const Step& right, const clang::ASTContext& context) {
  if (left.kind != right.kind) {
    return left.kind == Step::Kind::shape || right.kind == Step::Kind::shape;
  }
  if (left.kind != Step::Kind::element) {
    const auto* field = dyn_cast_or_null<clang::FieldDecl>(left.member);
    return !same_member(left, right) && (field == nullptr || !field->getParent()->isUnion());
  }
  if (!left.indexed || !right.indexed) return false;
  const auto left_index = integer_constant(left.index, context);
  const auto right_index = integer_constant(right.index, context);
  return left_index && right_index && *left_index != *right_index;
}

}  // namespace

bool Place::is_indirect() const {
  return llvm::any_of(steps, [](const Step& step) { return step.kind == Step::Kind::pointee; });
}

const clang::VarDecl* Place::global() const {
  const auto* declared = dyn_cast_or_null<clang::VarDecl>(variable);
  return declared != nullptr && declared->hasGlobalStorage() ? declared : nullptr;
}

Place Place::then(Step step) const {
  Place longer = *this;
  longer.steps.push_back(step);
  return longer;
}

Place Place::prefix(std::size_t length) const {
  Place shorter = *this;
  shorter.steps.resize(length);
  return shorter;
}

Place Place::fixed_part() const {
  return prefix(llvm::find_if(steps, [](const Step& step) { return step.varies; }) - steps.begin());
}

std::string Place::describe() const {
  if (root == Root::result) return "the running result";
  if (root == Root::unknown || root == Root::temporary) return "storage that cannot be identified";
  std::string text = root == Root::variable ? variable->getNameAsString() : "";
  for (const Step& step : steps) {
    const auto* field = dyn_cast_or_null<clang::FieldDecl>(step.member);
    if (step.member == nullptr ||
        (field != nullptr && !text.empty() && field->getAccess() != clang::AS_public)) {
      break;
    }
    text += (text.empty() ? "" : ".") + step.member->getNameAsString() + (field == nullptr ? "()" : "");
  }
  return "'" + (text.empty() ? "*this" : text) + "'";
}

bool overlap(const Place& left, const Place& right, const clang::ASTContext& context) {
  if (!same_root(left, right)) return false;
  for (const auto& [one, other] : llvm::zip(left.steps, right.steps)) {
    if (apart(one, other, context)) return false;
  }
  // A pointer is not part of what it points to.
  const std::size_t shared = std::min(left.steps.size(), right.steps.size());
  const Place& longer = left.steps.size() > shared ? left : right;
  return longer.steps.size() == shared || longer.steps[shared].kind != Step::Kind::pointee;
}

bool contains(const Place& whole, const Place& part, const clang::ASTContext& context) {
  return same_root(whole, part) && whole.steps.size() <= part.steps.size() &&
         llvm::all_of(llvm::zip(whole.steps, part.steps), [&](const auto& pair) {
           return same_step(std::get<0>(pair), std::get<1>(pair), context);
         });
}

bool same_place(const Place& left, const Place& right, const clang::ASTContext& context) {
  return left.steps.size() == right.steps.size() && contains(left, right, context);
}

bool is_handle(clang::QualType type) {
  if (type.isNull()) return false;
  if (type.getNonReferenceType()->isPointerType()) return true;
  const clang::CXXRecordDecl* record = record_of(type);
  if (record == nullptr || !is_library(record)) return false;
  return find_member(record, "iterator_category") != nullptr || name_of(record).ends_with("_view") ||
         is_class(type, "std", {"span", "subrange", "reference_wrapper", "unique_ptr", "shared_ptr"});
}

bool is_proxy(clang::QualType type) {
  return is_class(type, "std", {"_Bit_reference", "__bit_reference", "reference"}) ||
         is_class(
             type, "Eigen",
             {"Block", "VectorBlock", "Map", "Ref", "NoAlias", "ArrayWrapper", "MatrixWrapper", "Transpose",
              "Diagonal", "VectorwiseOp", "Reshaped", "IndexedView", "TriangularView", "SelfAdjointView"});
}

bool is_map(clang::QualType type) { return is_class(type, "std", {"map", "unordered_map"}); }

bool is_associative(clang::QualType type) {
  return !type.isNull() && find_member(record_of(type), "key_type") != nullptr;
}

bool is_random_source(clang::QualType type) {
  const clang::CXXRecordDecl* record = record_of(type);
  return record != nullptr && is_library(record) && find_member(record, "result_type") != nullptr &&
         find_member(record, "min") != nullptr;
}

clang::QualType type_argument(clang::QualType type, unsigned index) {
  const auto* instance = dyn_cast_or_null<clang::ClassTemplateSpecializationDecl>(record_of(type));
  if (instance == nullptr || index >= instance->getTemplateArgs().size()) return {};
  const clang::TemplateArgument& argument = instance->getTemplateArgs()[index];
  return argument.getKind() == clang::TemplateArgument::Type ? argument.getAsType() : clang::QualType();
}

}  // namespace approxgen::compiler
