defmodule ShopWeb.CartLive do
  @moduledoc "The shelf and the cart, on one page."

  use ShopWeb, :live_view

  @impl true
  def mount(_params, _session, socket) do
    {:ok, assign(socket, products: Product.all(), cart: %{})}
  end

  @impl true
  def handle_event("add", %{"sku" => sku}, socket) do
    case Product.get(sku) do
      nil -> {:noreply, put_flash(socket, :error, "\"#{sku}\" is sold out")}
      product -> {:noreply, update(socket, :cart, &Cart.add(&1, product))}
    end
  end
end
