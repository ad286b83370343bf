package ir_test

import (
	"reflect"
	"testing"

	"linger/models/internal/enginetest"
	"linger/models/internal/ir"
)

// Plain data can be printed, compared and shared. Only an expression holds a function, for the tables that it reads.
func TestAModelIsPlainData(t *testing.T) {
	seen := map[reflect.Type]bool{}
	var visit func(path string, typ reflect.Type)
	visit = func(path string, typ reflect.Type) {
		if seen[typ] {
			return
		}
		seen[typ] = true
		switch typ.Kind() {
		case reflect.Func, reflect.Interface, reflect.Chan:
			t.Errorf("%s is a %s", path, typ.Kind())
		case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
			visit(path, typ.Elem())
		case reflect.Struct:
			if typ.PkgPath() == "sync" {
				t.Errorf("%s is a lock", path)
			}
			for field := range typ.Fields() {
				if typ.PkgPath() != "linger/internal/expr" {
					visit(path+"."+field.Name, field.Type)
				}
			}
		}
	}
	visit("Model", reflect.TypeFor[ir.Model]())
}

func TestPreparingChangesNoModel(t *testing.T) {
	design, setup := enginetest.Design(t, enginetest.Everything)
	text := design.Model.String()
	nodes := design.Model.Plan.Graph.Len()
	if _, err := design.Prepare(t.Context(), setup); err != nil {
		t.Fatal(err)
	}
	if design.Model.String() != text || design.Model.Plan.Graph.Len() != nodes {
		t.Error("the model has changed")
	}
}
