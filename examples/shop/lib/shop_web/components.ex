defmodule ShopWeb.Components do
  @moduledoc "The parts that pages are made of."

  use Phoenix.Component

  attr :title, :string, required: true
  slot :inner_block, required: true
  slot :action

  @spec card(map()) :: Phoenix.LiveView.Rendered.t()
  def card(assigns) do
    ~H"""
    <section class="card">
      <h2>{@title}</h2>
      {render_slot(@inner_block)}
      <footer :if={@action != []}>{render_slot(@action)}</footer>
    </section>
    """
  end

  attr :cents, :integer, required: true

  @spec price(map()) :: Phoenix.LiveView.Rendered.t()
  def price(assigns) do
    ~H"""
    <span style="font-weight: bold">{Shop.Cart.euros(@cents)}</span>
    """
  end
end
