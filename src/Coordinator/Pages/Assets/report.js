showByHash(traits, showTrait, showOverview, addMethods);
