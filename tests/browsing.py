"""Working the served page."""

import contextlib
import re
import time

MARKUP = "<img src=x onerror=window.broken=1>"
VIEW = "name => Bokeh.index.query_one(view => view.model.name == name)"


def details(page):
    return page.locator(".answer + .detail")


def answer(page):
    return page.locator(".answer")


def on_screen(page, plot, x, y):
    script = f"""([name, x, y]) => {{
      const view = ({VIEW})(name), box = view.canvas_view.el.getBoundingClientRect()
      return [box.x + view.frame.x_scale.compute(x), box.y + view.frame.y_scale.compute(y)]
    }}"""
    page.wait_for_timeout(500)  # for the axes to settle on new data
    return page.evaluate(script, [plot, x, y])


def enter(page, control, text):
    field = page.locator(f".control-{control} input").first
    field.fill(text)
    field.press("Enter")


def choose(page, control, option):
    page.locator(f".control-{control}").get_by_role("combobox").click()
    items = (page.get_by_role(role, name=option, exact=True) for role in ("menuitem", "option"))
    next(items).or_(next(items)).click()  # the role depends on the release of panel-material-ui


def close_dialog(page):
    """While it fades, a dialog takes the focus back from any field."""
    page.keyboard.press("Escape")
    page.locator("pre").wait_for(state="hidden")


def column(page, layer, name):
    return page.evaluate(f"Array.from(Bokeh.documents[0].get_model_by_name({layer!r}).data[{name!r}])")


def drag(page, control, start, end):
    """Between two fractions of a slider's length."""
    rail = page.locator(f".control-{control} .MuiSlider-root").bounding_box()
    page.mouse.move(rail["x"] + start * rail["width"], height := rail["y"] + rail["height"] / 2)
    page.mouse.down()
    page.mouse.move(rail["x"] + end * rail["width"], height, steps=8)
    page.mouse.up()


class SlowLine:
    """A page's websocket, on which a test can hold up what the server sends."""

    def attach(self, page):
        self._page, self._held = page, None
        page.route_web_socket(re.compile("/ws"), self._connect)

    @contextlib.contextmanager
    def holding(self):
        self._held = []
        yield
        while self._held:
            self._socket.send(self._held.pop(0))
        self._held = None

    def wait_for(self, text):
        """Until a message with this text is being held."""
        deadline = time.monotonic() + 60
        while not any(text in message for message in self._held if isinstance(message, str)):
            assert time.monotonic() < deadline, f"the server never sent {text!r}"
            self._page.wait_for_timeout(50)

    def _connect(self, socket):
        self._socket = socket
        socket.connect_to_server().on_message(self._pass)

    def _pass(self, message):
        if self._held is None:
            self._socket.send(message)
        else:
            self._held.append(message)
