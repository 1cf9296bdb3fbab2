"""Keeping what a visitor is typing."""

from panel.custom import JSComponent


class FieldKeeper(JSComponent):
    """Puts back text that is not yet entered when a value from the server overwrites it, as a sweep's does.

    It also focuses a slider's field again after Enter, without which that ignores a second entry.
    """

    _esm = """
    const ENDS_TYPING = ["Enter", "Escape", "ArrowUp", "ArrowDown", "PageUp", "PageDown"]

    function keep(field) {
      let typed = null, caret = [0, 0], allSelected = false
      const noteSelection = () => {
        caret = [field.selectionStart, field.selectionEnd]
        allSelected = caret[0] == 0 && caret[1] == field.value.length
      }
      const putBack = () => {
        if (field.getRootNode().activeElement !== field) return
        if (typed === null) return allSelected && field.select()
        if (field.value === typed) return
        // Past React's own setter, so that it takes the text for the visitor's.
        Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(field, typed)
        field.setSelectionRange(...caret)
        field.dispatchEvent(new Event("input", {bubbles: true}))
      }
      const on = (name, action) => field.addEventListener(name, action)
      // React writes the attribute along with the text.
      new MutationObserver(putBack).observe(field, {attributeFilter: ["value"]})
      noteSelection()
      on("input", () => { typed = field.value; noteSelection() })
      on("selectionchange", noteSelection)
      on("keydown", event => { if (ENDS_TYPING.includes(event.key)) typed = null })
      on("blur", () => { typed = null; allSelected = false })
      on("keyup", event => {
        if (event.key == "Enter" && field.getRootNode().querySelector(".MuiSlider-root")) {
          field.blur()
          field.focus()
        }
      })
    }

    // Focus that moves between two controls never leaves the page's shadow root, so keys and taps tell of it.
    function find() {
      let field = document.activeElement
      while (field?.shadowRoot?.activeElement) field = field.shadowRoot.activeElement
      if (field?.matches("input.MuiInputBase-input") && !field.noisescopeKept) {
        field.noisescopeKept = true
        keep(field)
      }
    }

    export function render() {
      window.noisescopeFindField ??= find
      for (const name of ["pointerup", "keydown", "keyup", "beforeinput"]) {
        document.addEventListener(name, window.noisescopeFindField, true)
      }
    }
    """
