"""What has no closed form: roots, integrals and the bivariate normal distribution."""
